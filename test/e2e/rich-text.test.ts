import { describe, expect, test } from 'vitest';
import { B } from '../support/server.ts';
import { content, startTranslating } from '../support/translating.ts';
import { DOCUMENTS, spell } from '../translate/formats/dialects.ts';

const { createMaster, read, save, defineType, handEdit, google, ok } = await startTranslating();
const spanish = async (node) => content(await read(node, 'es'));
const slate = (...texts) => texts.map((text) => ({ type: 'paragraph', children: [{ text }] }));

describe('paths inside a document', () => {
  test.each([
    [{ excludePaths: ['b[1]'] }, ['ONE', 'two', 'THREE']],
    [{ excludePaths: ['b\\[[02]\\]/children.*/text'] }, ['one', 'TWO', 'three']],
    [{ includePaths: ['b[1]'] }, ['one', 'TWO', 'three']],
    [{ includePaths: ['b[2]/children[0]/text'] }, ['one', 'two', 'THREE']],
    [{ includePaths: ['title'] }, ['one', 'two', 'three']],
    [{}, ['ONE', 'TWO', 'THREE']],
  ])('%j', async (config, expected) => {
    const node = await createMaster({ b: slate('one', 'two', 'three') }, config);
    expect((await spanish(node)).b).toEqual(slate(...expected));
  });

  test('what the schema calls untranslatable is not sent', async () => {
    const legal = { properties: { type: { const: 'legal' } } };
    await defineType('custom:terms', {
      b: { type: 'array', items: { anyOf: [{ ...legal, translatable: false }, { not: legal }] } },
    });
    const clause = { type: 'legal', children: [{ text: 'Secret clause' }] };
    const node = await createMaster({ _type: 'custom:terms', b: [...slate('Open clause'), clause] });
    expect((await spanish(node)).b).toEqual([...slate('OPEN CLAUSE'), clause]);
    expect(google.sent.join()).toContain('Open clause');
    expect(google.sent.join()).not.toContain('Secret');
  });

  test('a hand edit outlives a change to an excluded paragraph', async () => {
    const node = await createMaster({ b: slate('Red door', 'Small print', 'Good night') }, { excludePaths: ['b[1]'] });
    await handEdit(node, { b: slate('Puerta roja', 'Small print', 'GOOD NIGHT') });
    await save(node, { b: slate('Red door', 'Smaller print', 'Good day') });
    expect((await spanish(node)).b).toEqual(slate('Puerta roja', 'Smaller print', 'GOOD DAY'));
  });
});

test.each(
  Object.entries({
    'a tree that is no Slate': (say) => [
      { question: say('How do I pay?'), children: [{ text: say('By card'), note: say('Any card') }] },
    ],
    'an empty ProseMirror document': () => ({ type: 'doc' }),
    'plain JSON': (say) => ({
      type: say('Running shoe'),
      slug: 'well-known',
      fame: say('well-known'),
      per: say('/month'),
    }),
    Contentful: (say) => ({
      nodeType: 'document',
      content: [
        {
          nodeType: 'paragraph',
          content: [
            { nodeType: 'text', value: say('Run'), marks: [{ type: 'bold' }] },
            { nodeType: 'text', value: 'make', marks: [{ type: 'code' }] },
          ],
        },
        { nodeType: 'embedded-entry-block', data: { target: { sys: { type: 'Link', linkType: 'Entry' } } } },
      ],
    }),
    'a tree of categories': (say) => ({
      type: 'root',
      children: [{ type: say('Running shoe'), name: say('Swift') }],
    }),
    'Editor.js': (say) => ({
      version: '2.31.0-rc.7',
      blocks: [
        { type: 'quote', data: { text: say('Be kind'), alignment: 'left' }, tunes: { look: 'wide' } },
        { type: 'list', data: { style: 'ordered', items: [say('Pears')] } },
        { type: 'code', data: { code: 'make all' } },
      ],
    }),
    Quill: (say) => ({
      ops: [
        { insert: say('Hello'), attributes: { color: 'red' } },
        { insert: '\n', attributes: { align: 'center' } },
        { insert: { formula: 'a + b' }, attributes: { alt: say('A sum') } },
        { insert: 'make all' },
        { insert: '\n', attributes: { 'code-block': 'plain' } },
      ],
    }),
    'Draft.js': (say) => ({
      blocks: [{ key: 'abcde', type: 'unstyled', text: say('Hello'), data: {} }],
      entityMap: {},
    }),
    DatoCMS: (say) => ({
      schema: 'dast',
      document: {
        type: 'root',
        children: [{ type: 'paragraph', children: [{ type: 'span', marks: ['strong'], value: say('Hello') }] }],
      },
    }),
  }),
)('only the text of %s is translated', async (_, build) => {
  const node = await createMaster({ b: build((words) => words) });
  expect((await spanish(node)).b).toEqual(build((words) => words.toUpperCase()));
});

describe.each(Object.entries(DOCUMENTS))('%s', (_, { build, read: spansOf }) => {
  /** Each paragraph is a text, in which `*` switches between plain and a link. */
  const document = (...texts) =>
    build(texts.map((all) => all.split('*').map((text, at) => ({ text, look: at % 2 ? 'link' : 'plain' }))));

  test('a hand edit outlives a new paragraph before it, and a change to the one after it', async () => {
    const node = await createMaster({ b: document('Open the *red door* now.', 'Good night.') });
    await handEdit(node, { b: document('Abre ya la *puerta roja*.', 'GOOD NIGHT.') });
    await save(node, { b: document('See the *map* first.', 'Open the *red door* now.', 'Good day.') });
    expect(spell(spansOf((await spanish(node)).b))).toEqual([
      'SEE THE ⟦link:MAP⟧ FIRST.',
      'Abre ya la ⟦link:puerta roja⟧.',
      'GOOD DAY.',
    ]);
  });

  test('a search finds its words', async () => {
    const node = await ok('POST', `${B}/nodes`, { b: document('A *quince* tart') });
    const { rows } = await ok('POST', `${B}/nodes/search`, { search: 'quince tart' });
    expect(rows.map(({ _doc }) => _doc)).toContain(node._doc);
  });
});

test("a document may be a node's own properties", async () => {
  const document = (text) => ({ time: 1, blocks: [{ type: 'paragraph', data: { text } }], version: '2.31.0' });
  const node = await createMaster(document('Good day.'));
  expect(await spanish(node)).toEqual(document('GOOD DAY.'));
  await handEdit(node, document('Buenos días.'));
  await save(node, { ...document('Good day.'), time: 2 });
  expect(await spanish(node)).toEqual({ ...document('Buenos días.'), time: 2 });
});

test('"translatable: true" reaches the field of a custom block', async () => {
  await defineType('custom:offer', { b: { items: { properties: { variant: { translatable: true } } } } });
  const document = (variant) => [...slate('1'), { type: 'badge', variant, size: 'small', children: [{ text: '' }] }];
  const node = await createMaster({ _type: 'custom:offer', b: document('new') });
  expect((await spanish(node)).b).toEqual(document('NEW'));
});
