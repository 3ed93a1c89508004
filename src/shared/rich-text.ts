import { isObject, type JsonObject, type JsonValue } from './json.ts';

export type Shape = 'lexical' | 'prosemirror' | 'portable-text' | 'slate';

const SLATE_BLOCK = /^(?:p|paragraph|h[1-6]|heading(?:-\w+)?|block-?quote|[uo]l|(?:bulleted|numbered)-list)$/;
/** Where Slate's editors keep strings that are no prose of their own, or that the format translates. */
const SLATE_KEY =
  /^(?:text|id|_?key|url|href|src|alt|caption|className|lang|language|font\w*)$|(?:align|color|style)$/i;

/** Which editor's document a value is, going by its top levels. */
export function shapeOf(value: JsonValue | undefined): Shape | undefined {
  if (Array.isArray(value)) {
    if (value.some(isPortableBlock)) return 'portable-text';
    return isSlate(value) ? 'slate' : undefined;
  }
  if (!isObject(value)) return undefined;
  if (isObject(value.root) && value.root.type === 'root' && hasChildren(value.root)) return 'lexical';
  return isProseMirror(value) ? 'prosemirror' : undefined;
}

/** Whether a value is a document of Lexical, ProseMirror, Slate or Portable Text. */
export function isRichText(value: JsonValue | undefined): boolean {
  return shapeOf(value) !== undefined;
}

/** An empty document may have no `content`, but then it has nothing else of its own. */
function isProseMirror(value: JsonObject): boolean {
  if (value.type !== 'doc') return false;
  const content = value.content ?? [];
  if (!Array.isArray(content)) return false;
  if (content.length > 0) return content.every(isTyped);
  return Object.keys(value).every((key) => /^(?:type|content|attrs|version)$/.test(key));
}

/** Any tree may have `children` and `text`. Without a well-known block, prose under other keys tells them apart. */
function isSlate(nodes: JsonValue[]): boolean {
  if (!nodes.every(hasChildren) || !nodes.some(leadsToLeaf)) return false;
  const isKnownBlock = (node: JsonValue): boolean =>
    isObject(node) && typeof node.type === 'string' && SLATE_BLOCK.test(node.type);
  return nodes.some(isKnownBlock) || !nodes.some((node) => holdsOtherProse(node, isTyped(node)));
}

/** With `hasSettings`, a lower-case word, as in `variant: "info"`, is no prose. */
function holdsOtherProse(value: JsonValue | undefined, hasSettings: boolean): boolean {
  if (typeof value === 'string') return /\p{L}/u.test(value) && !(hasSettings && /^[a-z\d#/_][!-~]*$/.test(value));
  if (typeof value !== 'object' || value === null) return false;
  return Object.entries(value).some(([key, child]) =>
    key === 'type' && typeof child === 'string'
      ? child.includes(' ')
      : !SLATE_KEY.test(key) && holdsOtherProse(child, hasSettings || isTyped(value)),
  );
}

function isPortableBlock(node: JsonValue): boolean {
  return isObject(node) && node._type === 'block' && Array.isArray(node.children);
}

function isTyped(node: JsonValue): boolean {
  return isObject(node) && typeof node.type === 'string';
}

function hasChildren(node: JsonValue): boolean {
  return isObject(node) && Array.isArray(node.children);
}

/** A menu has `children` with a `text` too, but its items have links or labels, and its branches a title. */
function leadsToLeaf(start: JsonValue): boolean {
  let node: JsonValue | undefined = start;
  while (isObject(node) && Array.isArray(node.children)) {
    const { type, title, label, name, text }: Record<string, unknown> = node;
    if (text !== undefined || (type === undefined && (title ?? label ?? name) !== undefined)) return false;
    node = node.children[0];
  }
  return (
    isObject(node) && typeof node.text === 'string' && (node.url ?? node.href ?? node.title ?? node.label) === undefined
  );
}
