import { isObject, type JsonObject, type JsonValue, valueAt } from '../json.ts';

/**
 * How one editor stores rich text as JSON. A document is a tree of nodes. A *leaf* holds text in one style, a *wrapper*
 * is an inline node around leaves, such as a link, and a *paragraph* is a node with inline children. Any other property
 * of a node is a *field*, which may hold prose of its own, such as a caption.
 */
export interface Dialect {
  name: string;
  /** Whether a value is a document of this editor. It is asked of every object and array, so it must be quick. */
  recognizes(value: JsonValue): boolean;
  /** The keys under which a document has its nodes, if other than `childrenKey`. */
  rootKeys?: readonly string[];
  childrenKey: string;
  textKey: string;
  /** A leaf without text or formatting. */
  bareLeaf: JsonObject;
  /** A node's properties that belong to the editor, and so are no fields. Its type and id never are. */
  structure: RegExp;
  /** Whether a leaf is translated, as opposed to code, a mention or a tab. */
  isProse(leaf: JsonObject): boolean;
  isUnmarked(leaf: JsonObject): boolean;
  /** Whether a child of a paragraph that has text in it is a wrapper. The default is `isInlineElement`. */
  isWrapper?(node: JsonObject): boolean;
  /** Whether a node is a paragraph. The default is that one of its children is a leaf or an inline element. */
  isParagraph?(node: JsonObject): boolean;
  /** Restores the editor's invariants in children that were rebuilt. `parent` is the paragraph or wrapper as it was. */
  normalize?(children: JsonValue[], parent: JsonObject): JsonValue[];
  /** The keys of fields that always hold HTML. */
  htmlFields?: RegExp;
  /** Whether a node of the type `html` has a piece of the page under the key `html`. By default it is kept as code. */
  hasHtmlCards?: boolean;
  /** For an editor that stores no tree: converts a document to one and back. */
  tree?: {
    /**
     * Calls `onLeaf` with each leaf that it makes and the place of the string that the leaf's text comes from. Undefined
     * if the tree would be too large.
     */
    from(document: JsonValue, onLeaf?: OnLeaf): JsonValue | undefined;
    toDocument(tree: JsonValue): JsonValue;
  };
}

export type OnLeaf = (leaf: JsonObject, holder: JsonObject | JsonValue[], key: string | number) => void;

const INLINE_ELEMENT = /^(?:(?:auto|item|(?:\w+-)?hyper)?link|linkReference|mark|overflow|strong|emphasis|delete)$/i;
/** How many levels `someNode` descends. A list in a table in a quote has its text at the seventh. */
const SEARCH_DEPTH = 12;

/** How many formats may cover one character. Each leaf of a tree lists its own, so without a limit it could be huge. */
export const MAX_OVERLAP = 100;

export function typeOf(node: JsonValue | undefined): string {
  const type = isObject(node) ? (node.type ?? node._type ?? node.nodeType) : undefined;
  return typeof type === 'string' ? type : '';
}

export function isTyped(node: JsonValue): boolean {
  return isObject(node) && typeof node.type === 'string';
}

export function isInlineElement(node: JsonValue): boolean {
  return INLINE_ELEMENT.test(typeOf(node));
}

/** The array at `node[key]`, or an empty one. */
export function listAt(node: JsonValue | undefined, key: string): JsonValue[] {
  const list = isObject(node) ? node[key] : undefined;
  return Array.isArray(list) ? list : [];
}

/** Whether a value is an array of one or more objects that all pass the test. */
export function isListOf(value: JsonValue | undefined, test: (item: JsonObject) => boolean): value is JsonObject[] {
  return Array.isArray(value) && value.length > 0 && value.every((item) => isObject(item) && test(item));
}

export function hasOnly(object: JsonObject, keys: readonly string[]): boolean {
  return Object.keys(object).every((key) => keys.includes(key));
}

/** Whether the node, or one of its descendants under `childrenKey`, passes the test. */
export function someNode(
  node: JsonValue,
  childrenKey: string,
  test: (node: JsonObject) => boolean,
  depth = SEARCH_DEPTH,
): boolean {
  if (!isObject(node) || depth === 0) return false;
  return test(node) || listAt(node, childrenKey).some((child) => someNode(child, childrenKey, test, depth - 1));
}

/** Whether a leaf's `marks`, which are names or typed objects, include inline code. */
export function hasCodeMark(leaf: JsonObject): boolean {
  return listAt(leaf, 'marks').some((mark) => mark === 'code' || typeOf(mark) === 'code');
}

export function hasNoMarks(leaf: JsonObject): boolean {
  return listAt(leaf, 'marks').length === 0;
}

/** Puts an empty leaf wherever an inline node has no leaf beside it. */
export function padInlines(children: readonly JsonValue[], { textKey, bareLeaf }: Dialect): JsonValue[] {
  const isLeaf = (node: JsonValue | undefined): boolean => isObject(node) && typeof node[textKey] === 'string';
  const padded = children.flatMap((child, at) =>
    isLeaf(child) || isLeaf(children[at - 1]) ? [child] : [bareLeaf, child],
  );
  return isLeaf(padded.at(-1)) ? padded : [...padded, bareLeaf];
}

/** For editors whose links hold only text: moves what a translation has put into a link to just after it. */
export function keepOnlyTextInLinks(children: readonly JsonValue[], { textKey, childrenKey }: Dialect): JsonValue[] {
  const isLeaf = (node: JsonValue): boolean => isObject(node) && typeof node[textKey] === 'string';
  return children.flatMap((child) => {
    if (!isObject(child) || !isInlineElement(child)) return [child];
    const inside = listAt(child, childrenKey);
    if (inside.every(isLeaf)) return [child];
    const leaves = inside.filter((node) => isLeaf(node) && valueAt(node, [textKey]) !== '');
    return [{ ...child, [childrenKey]: leaves }, ...inside.filter((node) => !isLeaf(node))];
  });
}
