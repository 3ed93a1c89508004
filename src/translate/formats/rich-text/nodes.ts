import { type Dialect, isInlineElement, listAt, typeOf } from '../../../shared/dialects/dialect.ts';
import { isObject, type JsonObject, type JsonValue } from '../../../shared/json.ts';

const CODE = /^(?:code|pre|(?:inline[-_]?)?(?:code[-_]?(?:block|line)?|math\w*|equation)|html|raw)$/i;
const REFERENCE = /mention|^(?:emoji|hashtag|variable|placeholder|merge[-_]?tag)$/i;
const LINE_BREAK = /^(?:(?:line|hard|soft)[-_]?)?break$/i;
/** The keys that are no fields in any dialect. */
const IDENTITY = /^(?:type|nodeType|id|key|version|_.*)$/;

export function childrenOf(node: JsonValue | undefined, { childrenKey }: Dialect): JsonValue[] {
  return listAt(node, childrenKey);
}

/** Whether the node is copied with all that is in it, as code and mentions are. */
export function isVerbatim(node: JsonObject): boolean {
  return CODE.test(typeOf(node)) || REFERENCE.test(typeOf(node));
}

export function isHtmlCard(node: JsonObject, { hasHtmlCards = false }: Dialect): boolean {
  return hasHtmlCards && node.type === 'html';
}

export function isLineBreak(node: JsonValue): boolean {
  return LINE_BREAK.test(typeOf(node));
}

/** Whether a node's property belongs to the editor, as opposed to a field. */
export function isStructure(key: string, { structure }: Dialect): boolean {
  return IDENTITY.test(key) || structure.test(key);
}

/** A leaf's text. Undefined for any other node. */
export function textOf(node: JsonValue | undefined, { textKey }: Dialect): string | undefined {
  const text = isObject(node) ? node[textKey] : undefined;
  return typeof text === 'string' ? text : undefined;
}

/** Whether the node is a leaf to translate. */
export function isProse(node: JsonValue, dialect: Dialect): node is JsonObject {
  return isObject(node) && textOf(node, dialect) !== undefined && dialect.isProse(node);
}

/** Whether the node has text of its own: in its leaves, or in those of its inline elements. */
function hasText(node: JsonValue, dialect: Dialect): boolean {
  return childrenOf(node, dialect).some(
    (child) => textOf(child, dialect) || (isInlineElement(child) && hasText(child, dialect)),
  );
}

export function isWrapper(node: JsonValue, dialect: Dialect): node is JsonObject {
  return isObject(node) && hasText(node, dialect) && (dialect.isWrapper ?? isInlineElement)(node);
}

/** By default a link counts as an inline child too, as it may be a paragraph's only one. */
export function isParagraph(node: JsonObject, dialect: Dialect): boolean {
  const children = childrenOf(node, dialect);
  if (dialect.isParagraph) return children.length > 0 && dialect.isParagraph(node);
  return children.some((child) => textOf(child, dialect) !== undefined || isInlineElement(child));
}

/** Whether a node has fields, and leaves only because its editor requires them, as an image has in Slate. */
export function isVoid(node: JsonObject, dialect: Dialect): boolean {
  const isField = (key: string): boolean => key !== dialect.childrenKey && !isStructure(key, dialect);
  return childrenOf(node, dialect).every((child) => textOf(child, dialect) === '') && Object.keys(node).some(isField);
}

/** A leaf's or wrapper's formatting as a comparable string: all but its content, its key and its place in a file. */
export function styleOf(node: JsonObject, { textKey, childrenKey }: Dialect): string {
  return JSON.stringify({
    ...node,
    [textKey]: undefined,
    [childrenKey]: undefined,
    _key: undefined,
    position: undefined,
  });
}
