import { expect, test } from 'vitest';
import { openDocument } from '../../src/console/text/json/index.ts';
import {
  BOLD,
  insertImage,
  setLink,
  setTextStyle,
  toggleList,
  toggleQuote,
  toggleStyle,
} from '../../src/console/text/visual/commands.ts';
import { editAt, press, type } from './edits.ts';

/** The document after the commands. Its texts have the cursor or selection marked as `editAt` takes them. */
function edited(marked, ...commands) {
  let opened = undefined as ReturnType<typeof openDocument>;
  const read = (json) => {
    opened = openDocument(JSON.parse(json));
    return opened.doc;
  };
  const doc = editAt(read, JSON.stringify(marked), commands);
  return opened.write(doc);
}

test('Tiptap: unknown nodes, marks and attributes outlast an edit', () => {
  const node = (type, content, attrs) => ({ type, content, ...(attrs && { attrs }) });
  const text = (it, ...marks) => ({ type: 'text', text: it, ...(marks.length > 0 && { marks }) });
  const [colour, mention] = [
    { type: 'textStyle', attrs: { color: 'red' } },
    { type: 'mention', attrs: { id: 1 } },
  ];
  const doc = (...blocks) => node('doc', [node('callout', blocks, { tone: 'warn' }), { type: 'youtube' }]);
  const start = doc(node('heading', [mention, text('a‹b›', colour)], { level: 2, textAlign: 'left' }));
  expect(edited(start, toggleStyle(BOLD), setTextStyle('h3'))).toEqual(
    doc(
      node('heading', [mention, text('a', colour), text('b', colour, { type: 'bold' })], {
        level: 3,
        textAlign: 'left',
      }),
    ),
  );
  expect(edited(doc(node('paragraph', [text('a|b')])), insertImage('<img src="/i" alt="I">'))).toEqual(
    doc(
      node('paragraph', [text('a')]),
      { type: 'image', attrs: { src: '/i', alt: 'I' } },
      node('paragraph', [text('b')]),
    ),
  );
});

test('ProseMirror’s own names are used where the document has them', () => {
  const paragraph = { type: 'paragraph', content: [{ type: 'text', text: 'a|', marks: [{ type: 'em' }] }] };
  expect(edited({ type: 'doc', content: [paragraph] }, toggleList('ul')).content).toMatchObject([
    { type: 'bullet_list', content: [{ type: 'list_item' }] },
  ]);
});

test('Contentful: a link has a text on each side, and links to entries stay', () => {
  const node = (nodeType, content, data = {}) => ({ nodeType, data, content });
  const text = (value) => ({ nodeType: 'text', value, marks: [], data: {} });
  const entry = node('entry-hyperlink', [text('entry')], { target: { sys: { id: 'e' } } });
  const asset = node('embedded-asset-block', [], { target: { sys: { id: 'a' } } });
  const doc = (...inline) => node('document', [node('paragraph', [...inline, entry, text('')]), asset]);
  expect(edited(doc(text('‹a› b')), setLink('/a'))).toEqual(
    doc(text(''), node('hyperlink', [text('a')], { uri: '/a' }), text(' b')),
  );
});

test('Lexical: formats are bits, items are numbered, and an inner list has an item of its own', () => {
  const node = (type, children, rest = {}) => ({
    type,
    children,
    direction: null,
    format: '',
    indent: 0,
    version: 1,
    ...rest,
  });
  const text = (it, format = 0, style = '') => ({
    type: 'text',
    text: it,
    format,
    style,
    detail: 0,
    mode: 'normal',
    version: 1,
  });
  const list = (...items) => node('list', items, { tag: 'ol', listType: 'number', start: 1 });
  const item = (child, value) => node('listitem', [child], { value });
  const doc = (block) => ({ root: node('root', [block]) });
  expect(edited(doc(node('quote', [text('‹a›', 2 + 128, 'color: red')])), toggleStyle(BOLD))).toEqual(
    doc(node('quote', [text('a', 1 + 2 + 128, 'color: red')])),
  );
  expect(
    edited(doc(list(item(text('a|'), 1))), press('Enter'), type('b'), press('Enter'), type('c'), press('Tab')),
  ).toEqual(doc(list(item(text('a'), 1), item(text('b'), 2), item(list(item(text('c'), 1)), 3))));
});

test('Portable Text: lists are flat, links are defined in their block, and keys stay unique', () => {
  const span = (_key, text, ...marks) => ({ _type: 'span', _key, text, marks });
  const block = (_key, children, rest = {}) => ({
    _type: 'block',
    _key,
    style: 'normal',
    markDefs: [],
    children,
    ...rest,
  });
  const inner = { listItem: 'number', level: 2 };
  const markDefs = [{ _type: 'link', _key: 'l', href: '/a', blank: true }];
  const rest = [
    block('q', [span('x', 'Said')], { style: 'blockquote' }),
    { _type: 'image', _key: 'i', asset: { _ref: 'r' } },
    block('a', [span('y', 'One')], { listItem: 'bullet', level: 1 }),
  ];
  expect(
    edited([...rest, block('b', [span('z', 'li|nk', 'l', 'em')], { ...inner, markDefs })], press('Enter')),
  ).toEqual([
    ...rest,
    block('b', [span('s1', 'li', 'l', 'em')], { ...inner, markDefs }),
    block('b1', [span('s1', 'nk', 'l', 'em')], { ...inner, markDefs }),
  ]);
});

const element = (type, children, rest = {}) => ({ ...(type && { type }), ...rest, children });
const addInnerItem = [press('Enter'), type('b'), press('Tab')];

test('Slate: an inner list is nested as the editor that the names point to does it', () => {
  const text = (it) => [{ text: it }];
  expect(edited([element('bulleted-list', [element('list-item', text('a|'))])], ...addInnerItem)).toEqual([
    element('bulleted-list', [
      element('list-item', text('a')),
      element('bulleted-list', [element('list-item', text('b'))]),
    ]),
  ]);
  expect(edited([element('', text('a|'))], toggleList('ol'), ...addInnerItem)).toEqual([
    element('ol', [element('li', text('a')), element('li', [element('ol', [element('li', text('b'))])])]),
  ]);
  expect(edited([element('p', text('a|'))], toggleList('ul'), ...addInnerItem)).toEqual([
    element('ul', [
      element('li', [element('lic', text('a')), element('ul', [element('li', [element('lic', text('b'))])])]),
    ]),
  ]);
});

test('Slate: unknown marks and elements stay, and a split does not double an id', () => {
  const mention = element('mention', [{ text: '' }], { id: 'u' });
  const image = element('img', [{ text: '' }], { url: '/i' });
  expect(
    edited([element('p', [{ text: 'a|b', color: 'red' }, mention, { text: '' }], { id: 1 }), image], press('Enter')),
  ).toEqual([
    element('p', [{ text: 'a', color: 'red' }], { id: 1 }),
    element('p', [{ text: 'b', color: 'red' }, mention, { text: '' }]),
    image,
  ]);
});

test('Slate: Enter in a table cell adds no cell', () => {
  const cell = (...texts) =>
    element(
      'table-cell',
      texts.map((text) => ({ text })),
    );
  const table = (first) => [element('table', [element('table-row', [first, cell('')])])];
  expect(edited(table(cell('a|b')), press('Enter'))).toEqual(table(cell('a', '\n', 'b')));
});

test('Strapi: leaves have a type, and headings a level', () => {
  const text = (it) => ({ type: 'text', text: it });
  expect(edited([element('paragraph', [text('‹a›')])], setLink('/a'), setTextStyle('h3'))).toEqual([
    element('heading', [text(''), element('link', [text('a')], { url: '/a' }), text('')], { level: 3 }),
  ]);
});

test('Quill: a line has its format on its line break, and embeds and unknown attributes stay', () => {
  const end = (attributes) => ({ insert: '\n', attributes });
  const rest = [{ insert: { video: '/v' } }, { insert: 'x()' }, end({ 'code-block': true })];
  const red = { color: 'red', link: '/a' };
  expect(
    edited(
      { ops: [{ insert: '‹a›', attributes: red }, end({ align: 'right' }), ...rest] },
      toggleStyle(BOLD),
      toggleQuote,
    ),
  ).toEqual({
    ops: [{ insert: 'a', attributes: { ...red, bold: true } }, end({ align: 'right', blockquote: true }), ...rest],
  });
  expect(
    edited([{ insert: 'a|\n' }], toggleList('ol'), ...addInnerItem, insertImage('<img src="/i" alt="I">')),
  ).toEqual([
    { insert: 'a' },
    end({ list: 'ordered' }),
    { insert: 'b' },
    { insert: { image: '/i' }, attributes: { alt: 'I' } },
    end({ list: 'ordered', indent: 1 }),
  ]);
});

test('Draft.js: ranges follow the text, in code points, and keys stay unique', () => {
  const block = (key, text, rest = {}) => ({
    key,
    text,
    type: 'unstyled',
    depth: 0,
    inlineStyleRanges: [],
    entityRanges: [],
    data: {},
    ...rest,
  });
  const image = block('i', ' ', { type: 'atomic', entityRanges: [{ offset: 0, length: 1, key: 0 }] });
  const entityMap = { 0: { type: 'IMAGE', mutability: 'IMMUTABLE', data: { src: '/i' } } };
  expect(edited({ blocks: [block('a', '😀 ‹go›'), image], entityMap }, toggleStyle(BOLD), setLink('/a'))).toEqual({
    blocks: [
      block('a', '😀 go', {
        inlineStyleRanges: [{ offset: 2, length: 2, style: 'BOLD' }],
        entityRanges: [{ offset: 2, length: 2, key: 1 }],
      }),
      image,
    ],
    entityMap: { ...entityMap, 1: { type: 'LINK', mutability: 'MUTABLE', data: { url: '/a' } } },
  });
  const item = { type: 'ordered-list-item' };
  expect(edited({ blocks: [block('a', 'a|', item)], entityMap: {} }, ...addInnerItem).blocks).toEqual([
    block('a', 'a', item),
    block('b1', 'b', { ...item, depth: 1 }),
  ]);
});

test('Editor.js: texts stay HTML with its own tags, and the texts of any tool can be changed', () => {
  const paragraph = (text) => ({ id: 'p', type: 'paragraph', data: { text }, tunes: { align: 'left' } });
  const image = (caption) => ({ id: 'i', type: 'image', data: { file: { url: '/i' }, caption } });
  const list = (...items) => ({ id: 'l', type: 'list', data: { style: 'ordered', items } });
  const item = (content, ...items) => ({ content, items });
  expect(
    edited({ time: 1, blocks: [paragraph('‹a› <mark class="m">&amp;</mark>'), image('')] }, toggleStyle(BOLD)),
  ).toEqual({
    time: 1,
    blocks: [paragraph('<b>a</b> <mark class="m">&amp;</mark>'), image('')],
  });
  expect(edited([image('a|')], press('Enter'), type('<'))).toEqual([image('a<br>&lt;')]);
  expect(edited([list(item('a|'))], ...addInnerItem)).toEqual([list(item('a', item('b')))]);
  expect(edited([list('a|')], ...addInnerItem)).toEqual([list('a', 'b')]);
});

test.each([
  ['a dialect without a vocabulary', [{ type: 'paragraph', text: 'a', spans: [] }]],
  ['a table in Quill', [{ insert: 'a' }, { insert: '\n', attributes: { table: 'r' } }]],
  ['blocks within a text of Editor.js', [{ type: 'paragraph', data: { text: 'a<ul><li>b</li></ul>' } }]],
  [
    'a text with a property that would be lost',
    { type: 'doc', content: [{ type: 'paragraph', content: [{ type: 'text', text: 'a', id: 1 }] }] },
  ],
  ['a list without items', { type: 'doc', content: [{ type: 'bulletList', content: [{ type: 'paragraph' }] }] }],
])('%s is left to the run editor', (_, document) => expect(openDocument(document)).toBeUndefined());
