import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DIALECTS, dialectOf, isRichText } from '../../../src/shared/rich-text.ts';
import { isToken, toPieces, toTagged } from '../../../src/shared/tagged.ts';
import { DOCUMENTS, spell } from './dialects.ts';
import { anyTranslator, segmentsOf, spliced, translated } from './support.ts';

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 40) };
const holds = (...args) => fc.assert(fc.asyncProperty(...args), RUNS);

const span = fc.record({
  text: fc.constantFrom('Red door ', 'opens ', 'Ring twice. ', '👩‍🔧 café ', '𝒜 {name} ', '你好。'),
  look: fc.constantFrom('plain', 'plain', 'bold', 'link', 'code', 'break'),
});
const paragraphs = fc.array(fc.array(span, { minLength: 1, maxLength: 6 }), { minLength: 1, maxLength: 3 }).map((all) =>
  // Editors join neighbours of one look, and a document has some text.
  all.map((spans) =>
    [{ text: 'Go ', look: 'plain' }, ...spans].filter(({ look }, at, list) => look !== list[at - 1]?.look),
  ),
);
const plain = (text) => ({ text, look: 'plain' });

/** Rewrites each word in a longer form, so that every offset after it moves. */
const lengthening = (text) =>
  toTagged(toPieces(text).map((piece) => (isToken(piece) ? piece : piece.replace(/[A-Za-zé]+/g, '$&😀o'))));

describe.each(DIALECTS.map((dialect) => [dialect.name, dialect]))('%s', (name, dialect) => {
  const { build, read } = DOCUMENTS[name];

  test('is recognised, and an unchanged reply gives back the document', () =>
    holds(paragraphs, async (spans) => {
      const value = build(spans);
      expect(dialectOf(value)).toBe(dialect);
      expect(await spliced(value, undefined, (text) => text)).toEqual({ value, refused: [] });
    }));

  test('a sentence goes out whole, and marks follow their words', async () => {
    const marked = [
      ['red', 'bold'],
      [' ', 'plain'],
      ['door', 'link'],
      [' with ', 'plain'],
      ['open()', 'code'],
    ];
    const value = build([[plain('Open the '), ...marked.map(([text, look]) => ({ text, look })), plain('. Thanks.')]]);
    expect(await segmentsOf(value)).toEqual(['Open the <1>red</1> <2>door</2> with <3/>.', 'Thanks.']);
    const result = await translated(value, undefined, ['😀 Con <3/> abre la <2>puerta</2> <1>roja</1>.', 'Gracias.']);
    expect(spell(read(result))).toEqual(['😀 Con ⟦code:open()⟧ abre la ⟦link:puerta⟧ ⟦bold:roja⟧. Gracias.']);
  });

  test('a drop cap goes to the first letter of the translation', async () => {
    const value = build([[{ text: 'T', look: 'bold' }, plain('he garden is green.')]]);
    expect(await segmentsOf(value)).toEqual(['The garden is green.']);
    expect(spell(read(await translated(value, undefined, ['El jardín.'])))).toEqual(['⟦bold:E⟧l jardín.']);
  });

  test('every word is translated within its marks, and code is kept', () =>
    holds(paragraphs, async (spans) => {
      const value = build(spans);
      const bare = (texts) => texts.map((text) => text.replace(/ /g, ''));
      const expected = read(value)
        .map((all) => spell([all])[0])
        .map((text) =>
          text.replace(/⟦code:[^⟧]*|⟦\w+:|\{name\}|([A-Za-zé]+)/g, (found, word) => (word ? `${word}😀o` : found)),
        );
      expect(bare(spell(read(await translated(value, undefined, lengthening))))).toEqual(bare(expected));
    }));

  test('any reply at all leaves a valid document, with the same paragraphs, looks, code and line breaks', () =>
    holds(paragraphs, anyTranslator, async (spans, translator) => {
      const characters = (all, test) =>
        all.flatMap(({ text, look }) => [...text].filter((it) => test(it, look))).sort();
      const structure = (value) =>
        read(value).map((all) => ({
          looks: [...new Set(all.map(({ look }) => look).filter((look) => look !== 'plain'))].sort(),
          kept: characters(all, (character, look) => look === 'code' || character === '\n'),
        }));
      const value = build(spans);
      const result = (await spliced(value, undefined, translator)).value;
      expect(dialectOf(result)).toBe(dialect);
      expect(structure(result)).toEqual(structure(value));
    }));
});

const draftBlock = (text, rest = {}) => ({
  key: 'a',
  text,
  type: 'unstyled',
  inlineStyleRanges: [],
  entityRanges: [],
  ...rest,
});
const lexical = (...children) => ({ root: { type: 'root', children } });
const lexicalParagraph = (text) => ({ type: 'paragraph', children: [{ type: 'text', format: 0, text }] });

test.each(
  Object.entries({
    'code, embeds and an unended line of Quill': (say) => [
      { insert: `${say('Try this.')}\nlet total = price` },
      { insert: '\n', attributes: { 'code-block': 'plain' } },
      { insert: { image: 'a cat.png' }, attributes: { alt: say('a cat'), width: '20em' } },
      { insert: { mention: { value: 'Rose Smith', denotationChar: '@' } } },
      { insert: `\n\n${say('The end')}` },
    ],
    'entities of Draft.js': (say) => ({
      blocks: [
        draftBlock(`${say('Ask')} Rose Smith`, { entityRanges: [{ offset: 4, length: 10, key: 7 }] }),
        draftBlock('a', { type: 'atomic', entityRanges: [{ offset: 0, length: 1, key: 'first' }] }),
        draftBlock('make all', { type: 'code-block' }),
        draftBlock(say('Home'), { entityRanges: [{ offset: 0, length: 4, key: 2 }], data: { 'text-align': 'left' } }),
      ],
      entityMap: {
        2: { type: 'LINK', mutability: 'MUTABLE', data: { url: 'home', title: say('Our start') } },
        7: { type: 'mention', mutability: 'SEGMENTED', data: { mention: { name: 'Rose Smith', title: 'Chief cook' } } },
        first: { type: 'IMAGE', mutability: 'MUTABLE', data: { src: 'a.png', alt: say('A cat'), height: 'auto' } },
      },
    }),
    'the tools of Editor.js': (say) => [
      {
        type: 'list',
        data: { style: 'unordered', items: [{ content: say('pears'), items: [{ content: say('ripe'), items: [] }] }] },
      },
      { type: 'table', data: { content: [[say('Name'), `<b>${say('Cost')}</b> &amp; ${say('tax')}`]] } },
      { type: 'embed', data: { service: 'youtube', embed: 'https://example.com/a', caption: say('*A* film') } },
      { type: 'raw', data: { html: '<p>Some markup</p>' } },
      { type: 'delimiter', data: [] },
      { type: 'cta', data: { buttonLabel: say('Buy'), look: 'wide' }, tunes: { note: 'Not for readers' } },
    ],
    'a set of Bard': (say) => [
      { type: 'heading', attrs: { level: 2, textAlign: 'left' }, content: [{ type: 'text', text: say('Hello') }] },
      { type: 'set', attrs: { id: 'x', values: { type: 'pull_quote', quote: say('Be kind'), panel: 'info' } } },
    ],
    'custom blocks of Lexical, with documents inside': (say) =>
      lexical(
        {
          type: 'block',
          fields: { blockType: 'cta', heading: say('Order today'), body: lexical(lexicalParagraph(say('Now'))) },
        },
        { type: 'block', fields: { blockType: 'snippet', language: 'Java', code: 'Some source text' } },
        { type: 'block', fields: { notes: { ops: [{ insert: `${say('One')}\n${say('Two')}\n` }] } } },
        { type: 'image', src: '/a.png', caption: `${say('Our')} <a href="/green/house">${say('shop')}</a>` },
        {
          type: 'embed',
          description: `<p>${say('One')}</p><p>${say('Two')}</p>`,
          summary: `[${say('Map')}](/old/town)`,
        },
      ),
    'the fields of Slate elements': (say) => [
      { type: 'paragraph', listStyleType: 'disc', children: [{ type: 'text', text: say('Look') }] },
      { type: 'callout', title: say('Take care'), children: [{ text: say('Wet floor') }] },
      { type: 'image', image: { name: 'red car.png', alternativeText: say('A red car') }, children: [{ text: '' }] },
    ],
    'a custom object and a footnote of Portable Text': (say) => [
      { _type: 'callout', _key: 'a', tone: 'caution', text: say('Mind the step.') },
      {
        _type: 'block',
        style: 'h2',
        markDefs: [{ _key: 'n', _type: 'footnote', note: say('As of last year') }],
        children: [{ _type: 'span', marks: ['n'], text: say('Prices') }],
      },
    ],
    mdast: (say) => ({
      type: 'root',
      children: [
        { type: 'code', lang: 'sh', value: 'make all' },
        {
          type: 'paragraph',
          children: [
            { type: 'strong', children: [{ type: 'emphasis', children: [{ type: 'text', value: say('Run ') }] }] },
            { type: 'inlineCode', value: 'make' },
            { type: 'image', url: 'a.png', alt: say('A cat') },
          ],
        },
      ],
    }),
  }),
)('only the prose is translated in %s', async (_, build) => {
  expect(
    await translated(
      build((words) => words),
      undefined,
    ),
  ).toEqual(build((words) => words.toUpperCase()));
});

test('ranges of Draft.js may overlap, or reach past the text', async () => {
  const range = (offset, length, style) => ({ offset, length, style });
  const document = (text, ...inlineStyleRanges) => ({
    blocks: [draftBlock(text, { inlineStyleRanges })],
    entityMap: [],
  });
  const source = document('A big red car', range(2, 7, 'BOLD'), range(6, 70, 'ITALIC'), range(90, 2, 'CODE'));
  expect(await segmentsOf(source)).toEqual(['A <1>big </1><2>red</2><3> car</3>']);
  expect(await translated(source, undefined, ['Un<3> coche </3><2>rojo</2><1> grande</1>'])).toEqual(
    document('Un coche rojo grande', range(2, 11, 'ITALIC'), range(9, 11, 'BOLD')),
  );
});

test('a hundred ranges may cover a character of Draft.js, and no more', async () => {
  const document = (length) => {
    const inlineStyleRanges = Array.from({ length }, (_, at) => ({ offset: 0, length: 5, style: `S${at}` }));
    return { blocks: [draftBlock('Hello', { inlineStyleRanges })], entityMap: {} };
  };
  expect(await segmentsOf(document(100))).toEqual(['Hello']);
  await expect(segmentsOf(document(101))).rejects.toThrow('too many overlapping ranges');
});

test('documents may nest in the fields of empty elements', async () => {
  let value = [{ type: 'paragraph', children: [{ text: 'Deep' }] }];
  for (let depth = 0; depth < 60; depth++) value = [{ type: 'paragraph', note: value, children: [{ text: '' }] }];
  expect(await segmentsOf(value)).toEqual(['Deep']);
});

test('an entry that a reply puts inside a Contentful link comes after it', async () => {
  const text = (value) => ({ nodeType: 'text', value, marks: [], data: {} });
  const link = (value) => ({ nodeType: 'hyperlink', data: { uri: '/' }, content: [text(value)] });
  const entry = { nodeType: 'embedded-entry-inline', data: { target: { fields: { title: 'Our shop' } } }, content: [] };
  const document = (...content) => ({ nodeType: 'document', content: [{ nodeType: 'paragraph', content }] });
  const source = document(text('See '), link('this'), text(' at '), entry, text(''));
  expect(await translated(source, undefined, ['Mira <1>esto en <2/></1>'])).toEqual(
    document(text('Mira '), link('esto en '), text(''), entry, text('')),
  );
});

test.each([
  ['Quill', { ops: [{ insert: 'Small print\n' }, { insert: 'Hello\n', attributes: { bold: true } }] }, ['ops', 0]],
  ['Draft.js', { blocks: [draftBlock('Small print'), draftBlock('Hello')], entityMap: {} }, ['blocks', 0, 'text']],
  ['Editor.js', [{ type: 'list', data: { items: ['Small print', 'Hello'] } }], [0, 'data', 'items', 0]],
])('a kept path reaches into %s', async (_, value, path) => {
  expect(await segmentsOf(value, undefined, { keptPaths: [path] })).toEqual(['Hello']);
});

test('a text path and a named key make prose of what looks like a setting', async () => {
  const value = lexical({ type: 'block', fields: { variant: 'new', badge: 'sale', size: 'small' } });
  const options = { textPaths: [['root', 'children', 0, 'fields', 'variant']], textKeys: ['badge'] };
  expect(await segmentsOf(value, undefined, options)).toEqual(['new', 'sale']);
});

test.each([
  [[{ type: 'message', content: [{ type: 'text', text: 'Hello' }] }]],
  [[{ type: 'hero', data: { heading: 'Hello' } }]],
  [{ title: 'Notes', blocks: [{ type: 'paragraph', data: { text: 'Hello' } }] }],
  [{ ops: [{ retain: 3 }, { insert: 'Hello' }] }],
])('%j is no rich text', (value) => expect(isRichText(value)).toBe(false));

test("the spans of Prismic's export follow their words", async () => {
  const block = (text, start, end) => ({ type: 'paragraph', content: { text, spans: [{ start, end, type: 'em' }] } });
  const code = { type: 'preformatted', content: { text: 'make all', spans: [] } };
  const result = await translated([block('The red door', 4, 7), code], 'rich-text', ['La puerta <1>roja</1>']);
  expect(result).toEqual([block('La puerta roja', 10, 14), code]);
});

test("the prose of Lexical's HTML cards is translated, but not their code and settings, nor an embed", async () => {
  const post = (say) => ({
    root: {
      type: 'root',
      children: [
        {
          type: 'html',
          html: `<h2>${say('Prices')}</h2><p>${say('Baked daily')}</p>`,
          visibility: { to: 'All members' },
        },
        { type: 'html', html: `<div class="note">${say('Come in')}</div><script>open("The door")</script>` },
        { type: 'html', html: '<iframe src="https://example.com/map"></iframe>' },
        { type: 'embed', html: '<blockquote>Just set up my account</blockquote>' },
      ],
    },
  });
  expect(await translated(post(String), 'rich-text')).toEqual(post((text) => text.toUpperCase()));
});

test("Mobiledoc's lists and cards are translated, and nested markups stay nested", async () => {
  const post = (say) => ({
    version: '0.3.1',
    atoms: [['mention', '@ann', { id: 4 }]],
    cards: [
      ['image', { src: 'a.png', cardWidth: 'wide', caption: say('a loaf') }],
      ['html', { html: `<p class="lead">${say('Baked daily')}</p>` }],
      ['markdown', { markdown: `# ${say('Prices')}\n\n\`ls\`` }],
    ],
    markups: [['a', ['href', '/shop']], ['em']],
    sections: [
      [10, 0],
      [
        3,
        'ul',
        [
          [
            [0, [0], 0, say('Visit the ')],
            [0, [1], 2, say('shop')],
            [0, [], 0, say(' with ')],
            [1, [], 0, 0],
          ],
          [],
        ],
      ],
      [1, 'h2', [[0, [], 0, say('Hours')]], ['data-md-text-align', 'center']],
    ],
  });
  expect(await translated(post(String), 'rich-text')).toEqual(post((text) => text.toUpperCase()));
});
