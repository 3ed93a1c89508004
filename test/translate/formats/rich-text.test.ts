import { describe, expect, test } from 'vitest';
import { isRichText } from '../../../src/shared/rich-text.ts';
import { alignTranslation } from '../../../src/translate/merge/index.ts';
import { EDITORS } from './documents.ts';
import { EN_ES, segmentsOf, translated } from './support.ts';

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
  [{ type: 'doc', title: 'Manual' }],
  [[{ text: 'a' }]],
  [[{ question: 'How do I pay?', children: [{ text: 'By card' }] }]],
  [[{ children: [{ text: 'By card' }, { text: 'Cash', note: 'coins' }] }]],
  [[{ type: 'faq', question: 'How do I pay?', children: [{ text: 'By card' }] }]],
  [[{ type: 'Running shoe', children: [{ text: 'Light' }] }]],
  [[{ title: 'Menu', children: [{ text: 'Home' }] }]],
  [[{ children: [{ text: 'Home', url: '/' }] }]],
])('%j is no rich text', async (value) => {
  expect(isRichText(value)).toBe(false);
  await expect(segmentsOf(value)).rejects.toMatchObject({ code: 'invalid' });
});

test.each([
  [{ type: 'doc' }],
  [[{ align: 'center', children: [{ text: 'a', fontFamily: 'Times New Roman', color: 'red' }] }]],
  [[{ type: 'callout', variant: 'info', children: [{ text: 'a' }] }]],
  [[{ type: 'paragraph', children: [{ text: 'a', comment: 'Check this' }] }]],
])('%j is rich text', (value) => expect(isRichText(value)).toBe(true));

describe('kept paths', () => {
  const block = (...children) => ({ type: 'paragraph', children });
  const brand = { text: 'Red Door', bold: true };
  const image = { type: 'image', alt: 'A cat', children: [{ text: '' }] };
  const source = [
    block({ text: 'Small print.' }),
    block({ text: 'Visit ' }, brand, { text: ' today.' }),
    image,
    block({ text: 'Good night.' }),
  ];
  const options = { keptPaths: [[0], [1, 'children', 1], [2, 'alt']] };
  const replies = ['<1/> te espera hoy.', 'Buenas noches.'];

  test('a block, a leaf and a property are not sent, and stay', async () => {
    expect(await segmentsOf(source, undefined, options)).toEqual(['Visit <1/> today.', 'Good night.']);
    expect(await translated(source, undefined, replies, options)).toEqual([
      source[0],
      block(brand, { text: ' te espera hoy.' }),
      image,
      block({ text: 'Buenas noches.' }),
    ]);
  });

  test('a translation is aligned although a kept leaf has moved and a kept block was edited', async () => {
    const translation = (await translated(source, undefined, replies, options)).with(
      0,
      block({ text: 'Letra chica.' }),
    );
    expect(await alignTranslation({ ...EN_ES, ...options, source, translation })).toEqual(replies);
  });
});
