import { isObject } from '../json.ts';
import { type Dialect, hasCodeMark, hasNoMarks, keepOnlyTextInLinks, listAt, padInlines } from './dialect.ts';

/** Contentful's Rich Text: `{nodeType: 'document', content}`. */
export const contentful: Dialect = {
  name: 'Contentful',
  recognizes: (value) => isObject(value) && value.nodeType === 'document' && Array.isArray(value.content),
  childrenKey: 'content',
  textKey: 'value',
  bareLeaf: { nodeType: 'text', value: '', marks: [], data: {} },
  // `data` holds an address, or a link to an entry or asset, which has locales of its own.
  structure: /^(?:data|marks)$/,
  isProse: (leaf) => !hasCodeMark(leaf),
  isUnmarked: hasNoMarks,
  normalize: (children, parent) => {
    const valid = keepOnlyTextInLinks(children, contentful);
    // The web app keeps a text node on both sides of a link; documents made through the API need not.
    const source = listAt(parent, 'content');
    return padInlines(source, contentful).length === source.length ? padInlines(valid, contentful) : valid;
  },
};
