import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isRichText as onServer } from '../../src/base/rich-text.ts';
import { isRichText } from '../../src/console/text/rich-text.ts';
import { FORMATS } from '../translate/formats/documents.ts';

const pick = fc.constantFrom;
const KEYS = ['title', 'label', 'name', 'url', 'href', 'alt', 'variant', 'attrs', 'version', 'textAlign'];

/** Trees that are one key or so away from a document: menus, outlines and empty documents. */
const { node } = fc.letrec((tie) => {
  const nodes = fc.oneof(
    { maxDepth: 2 },
    fc.array(tie('leaf'), { maxLength: 2 }),
    fc.array(tie('node'), { maxLength: 2 }),
  );
  const extras = fc.dictionary(pick(...KEYS), pick('info', 'Some words', 1), { maxKeys: 1 });
  const shaped = (fields) =>
    fc.tuple(fc.record(fields, { requiredKeys: [] }), extras).map((parts) => Object.assign({}, ...parts));
  const type = pick('doc', 'root', 'paragraph', 'callout', 'Main menu');
  return {
    leaf: shaped({ text: pick('Hello', '') }),
    node: fc.oneof(
      shaped({ type, children: nodes }),
      shaped({ type, content: nodes }),
      shaped({ _type: pick('block', 'image'), children: nodes }),
    ),
  };
});

test('the console takes for rich text exactly what the server does', () => {
  const values = fc.oneof(
    FORMATS['rich-text'].values,
    node,
    fc.record({ root: node }),
    fc.array(node, { maxLength: 2 }),
  );
  const samples = fc.sample(values, { seed: 1, numRuns: 5000 });
  expect(new Set(samples.map(onServer))).toEqual(new Set([true, false]));
  expect(samples.filter((value) => isRichText(value) !== onServer(value))).toEqual([]);
});
