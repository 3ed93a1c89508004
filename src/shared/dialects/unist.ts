import { isObject } from '../json.ts';
import {
  type Dialect,
  hasCodeMark,
  hasNoMarks,
  hasOnly,
  isInlineElement,
  keepOnlyTextInLinks,
  listAt,
  typeOf,
} from './dialect.ts';

const TEXT = /^(?:text|span)$/;

/** Syntax trees after unist: mdast, Shopify's rich text, and the Structured Text of DatoCMS. */
export const unist: Dialect = {
  name: 'DatoCMS or mdast',
  recognizes: (value) =>
    isObject(value) &&
    (value.schema === 'dast' ||
      (value.type === 'root' &&
        listAt(value, 'children').some((node) => /^(?:paragraph|heading|list)$/.test(typeOf(node))))),
  rootKeys: ['document'],
  childrenKey: 'children',
  textKey: 'value',
  bareLeaf: { type: 'text', value: '' },
  structure: /^(?:schema|value|position|marks|meta|item|identifier|label|name|referenceType|listType|data)$/,
  isProse: (leaf) => TEXT.test(typeOf(leaf)) && !hasCodeMark(leaf),
  isUnmarked: (leaf) => hasNoMarks(leaf) && hasOnly(leaf, ['type', 'value', 'position', 'marks']),
  // A block of code or HTML has a `value` too, and is no leaf.
  isParagraph: (node) => listAt(node, 'children').some((child) => TEXT.test(typeOf(child)) || isInlineElement(child)),
  normalize: (children) =>
    children.some((child) => listAt(child, 'children').some((node) => typeOf(node) === 'span'))
      ? keepOnlyTextInLinks(children, unist)
      : children,
};
