import { isObject, type JsonObject } from '../json.ts';
import {
  type Dialect,
  hasCodeMark,
  hasNoMarks,
  hasOnly,
  isListOf,
  isTyped,
  listAt,
  someNode,
  typeOf,
} from './dialect.ts';

const KNOWN_BLOCK = /^(?:paragraph|heading|blockquote|table|(?:bullet|ordered|task)_?list|code_?block)$/i;

/** ProseMirror and Tiptap: a `doc`, or its blocks without one, as Statamic's Bard stores them. */
export const prosemirror: Dialect = {
  name: 'ProseMirror',
  recognizes: (value) => {
    if (Array.isArray(value)) return isListOf(value, isTyped) && value.some(isKnownBlock);
    return isObject(value) && (isDoc(value) || isKnownBlock(value));
  },
  childrenKey: 'content',
  textKey: 'text',
  bareLeaf: { type: 'text', text: '' },
  structure: /^marks$/,
  isProse: (leaf) => /^(?:text|span|)$/.test(typeOf(leaf)) && !hasCodeMark(leaf),
  isUnmarked: hasNoMarks,
  isWrapper: () => false,
};

/** A `doc` with typed children. An empty one counts only if it has no keys but ProseMirror's own. */
function isDoc(value: JsonObject): boolean {
  if (value.type !== 'doc') return false;
  const content = value.content ?? [];
  if (!Array.isArray(content)) return false;
  return content.length > 0 ? content.every(isTyped) : hasOnly(value, ['type', 'content', 'attrs', 'version']);
}

/** A block of the standard schemas with text in it. Other JSON has typed `content` too, such as a chat message. */
function isKnownBlock(node: JsonObject): boolean {
  return (
    KNOWN_BLOCK.test(typeOf(node)) &&
    hasOnly(node, ['type', 'content', 'attrs', 'marks']) &&
    listAt(node, 'content').every(isTyped) &&
    someNode(node, 'content', ({ type, text }) => type === 'text' && typeof text === 'string')
  );
}
