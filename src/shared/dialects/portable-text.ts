import { isObject, type JsonObject, type JsonValue } from '../json.ts';
import { type Dialect, hasCodeMark, hasNoMarks, listAt, typeOf } from './dialect.ts';

/** Portable Text, of Sanity: an array of blocks and custom objects. */
export const portableText: Dialect = {
  name: 'Portable Text',
  recognizes: (value) => Array.isArray(value) && value.some(isBlock),
  childrenKey: 'children',
  textKey: 'text',
  bareLeaf: { _type: 'span', _key: 'span', text: '', marks: [] },
  structure: /^(?:marks|listItem)$/,
  isProse: (leaf) => /^(?:text|span|)$/.test(typeOf(leaf)) && !hasCodeMark(leaf),
  isUnmarked: hasNoMarks,
  isWrapper: () => false,
  isParagraph: isBlock,
  normalize: withUniqueKeys,
};

function isBlock(node: JsonValue): boolean {
  return isObject(node) && node._type === 'block' && Array.isArray(node.children);
}

/** Gives a span that repeats a `_key` one that the paragraph no longer uses, or else a new one. */
function withUniqueKeys(children: JsonValue[], paragraph: JsonObject): JsonValue[] {
  const keyOf = (child: JsonValue): JsonValue | undefined => (isObject(child) ? child._key : undefined);
  const used = new Set(children.map(keyOf));
  const spare = listAt(paragraph, 'children')
    .map(keyOf)
    .filter((key) => key && !used.has(key))
    .reverse();
  const seen = new Set<JsonValue | undefined>();
  return children.map((child, at) => {
    const key = keyOf(child);
    const isRepeat = key !== undefined && seen.has(key);
    seen.add(key);
    return isRepeat && isObject(child) ? { ...child, _key: spare.pop() ?? `${key}-${at}` } : child;
  });
}
