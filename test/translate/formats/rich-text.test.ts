import { describe, expect, test } from 'vitest';
import { isRichText } from '../../../src/translate/formats/index.ts';
import { EDITORS } from './documents.ts';
import { segmentsOf, translated } from './speak.ts';

const paragraph = (...spans) => [
  spans.map((span) => (Array.isArray(span) ? { text: span[0], look: span[1] } : { text: span, look: 'plain' })),
];
/** Keys and the empty leaves of Slate are checked by the contract. */
const essence = (document) =>
  JSON.parse(
    JSON.stringify(document, (key, value) =>
      key === '_key' ? undefined : Array.isArray(value) ? value.filter((node) => node.text !== '') : value,
    ),
  );

describe.each(Object.entries(EDITORS))('%s', (_, build) => {
  const document = build(
    paragraph('Open the ', ['red', 'bold'], ' ', ['door', 'link'], ' with ', ['open()', 'code'], '. Thanks.'),
  );

  test('is recognised', () => expect(isRichText(document)).toBe(true));

  test('a sentence that spans marks goes out whole', async () => {
    expect(await segmentsOf(document)).toEqual(['Open the <1>red</1> <2>door</2> with <3/>.', 'Thanks.']);
  });

  test('marks follow their words', async () => {
    const result = await translated(document, undefined, [
      'Con <3/> abre la <2>puerta</2> <1>roja</1> ya.',
      'Gracias.',
    ]);
    const expected = build(
      paragraph('Con ', ['open()', 'code'], ' abre la ', ['puerta', 'link'], ' ', ['roja', 'bold'], ' ya. Gracias.'),
    );
    expect(essence(result)).toEqual(essence(expected));
  });
});

test('code blocks, mentions and attributes stay, and the description of an image is translated', async () => {
  const document = (say) => ({
    type: 'doc',
    content: [
      { type: 'codeBlock', content: [{ type: 'text', text: 'some code' }] },
      { type: 'image', attrs: { src: 'a cat.png', alt: say('a cat'), align: 'left' } },
      {
        type: 'paragraph',
        content: [
          { type: 'text', text: say('ask ') },
          { type: 'mention', attrs: { label: 'rose' } },
        ],
      },
    ],
  });
  expect(
    await translated(
      document((words) => words),
      undefined,
    ),
  ).toEqual(document((words) => words.toUpperCase()));
});

test('a list inside a Lexical item is translated in its place', async () => {
  const item = (text, ...rest) => ({ type: 'listitem', children: [{ type: 'text', format: 0, text }, ...rest] });
  const list = (...children) => ({ type: 'list', listType: 'bullet', children });
  const document = (outer, inner) => ({ root: { type: 'root', children: [list(item(outer, list(item(inner))))] } });
  expect(await translated(document('fruit', 'pears'), undefined)).toEqual(document('FRUIT', 'PEARS'));
});

test.each([
  [[]],
  [{}],
  [['a']],
  [{ type: 'doc', content: 'a' }],
  [[{ text: 'a' }]],
  [[{ title: 'Menu', children: [{ text: 'Home' }] }]],
  [[{ children: [{ text: 'Home', url: '/' }] }]],
])('%j is no rich text', async (value) => {
  expect(isRichText(value)).toBe(false);
  await expect(segmentsOf(value)).rejects.toMatchObject({ code: 'invalid' });
});
