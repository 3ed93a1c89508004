import { isObject, type JsonValue } from '../json.ts';
import { type Dialect, someNode, typeOf } from './dialect.ts';

/** The bit for inline code in the `format` of a text node. */
const CODE = 16;

/** Lexical: `{root: {type: 'root', children}}`, or that root alone. */
export const lexical: Dialect = {
  name: 'Lexical',
  recognizes: (value) =>
    isObject(value) &&
    (isRoot(value.root) ||
      (isRoot(value) && someNode(value, 'children', (node) => node.type === 'text' && typeof node.text === 'string'))),
  rootKeys: ['root'],
  childrenKey: 'children',
  textKey: 'text',
  bareLeaf: { type: 'text', text: '', detail: 0, format: 0, mode: 'normal', style: '', version: 1 },
  structure: /^(?:format|direction|tag|listType|mode|style|textStyle|rel|target|ids|relationTo)$/,
  hasHtmlCards: true,
  isProse: (leaf) =>
    /^(?:(?:extended-)?text|span|)$/.test(typeOf(leaf)) && (Number(leaf.format) & CODE) === 0 && leaf.mode !== 'token',
  isUnmarked: (leaf) => !leaf.format && !leaf.style,
};

function isRoot(node: JsonValue | undefined): boolean {
  return isObject(node) && node.type === 'root' && Array.isArray(node.children);
}
