import { isObject, type JsonObject, type JsonValue } from '../../../shared/json.ts';
import type { Shape } from '../../../shared/rich-text.ts';

const CODE_BLOCK = /^(?:code|pre|code[-_]?(?:block|line)|math\w*|html|equation)$/i;
const LINE_BREAK = /^(?:linebreak|hard[-_]?break)$/i;
const LEXICAL_INLINE = /^(?:link|autolink|mark|overflow)$/;
/** The bit for inline code in the `format` of a Lexical text node. */
const LEXICAL_CODE = 16;

export function childrenKey(shape: Shape): string {
  return shape === 'prosemirror' ? 'content' : 'children';
}

export function childrenOf(node: JsonValue | undefined, shape: Shape): JsonValue[] | undefined {
  const children = isObject(node) ? node[childrenKey(shape)] : undefined;
  return Array.isArray(children) ? children : undefined;
}

export function typeOf(node: JsonValue | undefined): string {
  const type = isObject(node) ? (node.type ?? node._type) : undefined;
  return typeof type === 'string' ? type : '';
}

export function isCodeBlock(node: JsonObject): boolean {
  return CODE_BLOCK.test(typeOf(node));
}

export function isLineBreak(node: JsonValue): boolean {
  return LINE_BREAK.test(typeOf(node));
}

export function isLeaf(node: JsonValue | undefined): node is JsonObject & { text: string } {
  return isObject(node) && typeof node.text === 'string';
}

/** Whether the node is a text leaf to translate, as opposed to code, a mention, a hashtag or a tab. */
export function isProse(node: JsonValue, shape: Shape): node is JsonObject & { text: string } {
  if (!isLeaf(node)) return false;
  if (shape === 'slate') return node.code !== true;
  if (!/^(?:(?:extended-)?text|span|)$/.test(typeOf(node))) return false;
  if (shape === 'lexical') return (Number(node.format) & LEXICAL_CODE) === 0 && node.mode !== 'token';
  return !(Array.isArray(node.marks) && node.marks.some((mark) => mark === 'code' || typeOf(mark) === 'code'));
}

/** Whether the node is an inline element around text, such as a link. */
export function isWrapper(node: JsonValue, shape: Shape): boolean {
  const hasWords = childrenOf(node, shape)?.some((child) => isLeaf(child) && child.text !== '') ?? false;
  if (shape === 'lexical') return hasWords && LEXICAL_INLINE.test(typeOf(node));
  return hasWords && shape === 'slate' && !/mention|code|^(?:[uo]l|li)$|list/i.test(typeOf(node));
}

/**
 * Whether the node has inline children. A link counts, as it may be a paragraph's only child in old Slate documents.
 */
export function isParagraph(node: JsonObject, shape: Shape): boolean {
  if (shape === 'portable-text' && node._type !== 'block') return false;
  const isInline = (child: JsonValue): boolean => isLeaf(child) || LEXICAL_INLINE.test(typeOf(child));
  return childrenOf(node, shape)?.some(isInline) ?? false;
}

/** A leaf's formatting as a comparable string: everything but its text and key. */
export function styleOf({ text: _text, _key, ...style }: JsonObject): string {
  return JSON.stringify(style);
}

export function isUnmarked(leaf: JsonObject, shape: Shape): boolean {
  if (shape === 'slate') return Object.keys(leaf).length === 1;
  return shape === 'lexical' ? !leaf.format && !leaf.style : !(Array.isArray(leaf.marks) && leaf.marks.length > 0);
}

/** Whether a property holds text for readers, such as an image's `alt`. */
export function isProseProperty(node: JsonObject, key: string): boolean {
  return /^(?:alt|altText|caption)$/.test(key) || (key === 'title' && node.src !== undefined);
}
