import { expect, test } from 'vitest';
import { readHtml } from '../../src/console/text/html/read.ts';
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
  expect(edited(table(cell('a|b')), press('Enter'))).toEqual(table(cell('a\nb')));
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

test('Slate: a block keeps its properties as a heading, an item or a quote, and back', () => {
  const block = (type, text = 'a') => element(type, [{ text }], { id: 'x', align: 'center' });
  const start = [block('paragraph', 'a|')];
  expect(edited(start, setTextStyle('h2'))).toEqual([block('heading-two')]);
  expect(edited(start, toggleQuote)).toEqual([block('block-quote')]);
  expect(edited(start, toggleList('ul'))).toEqual([element('bulleted-list', [block('list-item')])]);
  expect(edited([block('block-quote', 'a|')], toggleQuote)).toEqual([block('paragraph')]);
  expect(edited([element('bulleted-list', [block('list-item', 'a|')])], toggleList('ul'))).toEqual([
    block('paragraph'),
  ]);
  expect(edited([element('heading', [{ text: 'a|' }], { level: 2 })], setTextStyle('p'))).toEqual([
    element('paragraph', [{ text: 'a' }]),
  ]);
});

test('Slate: an image is never put beside the text of an item, where Slate would delete it', () => {
  const image = element('image', [{ text: '' }], { url: '/i' });
  const block = (type, text) => element(type, [{ text }]);
  expect(edited([block('paragraph', '‹a'), image, block('paragraph', 'b›')], toggleList('ul'))).toEqual([
    element('bulleted-list', [block('list-item', 'a')]),
    image,
    element('bulleted-list', [block('list-item', 'b')]),
  ]);
});

test('Slate: a block of code gets only lines, and an unknown block that is split has its id once', () => {
  const line = (text, rest) => element('code_line', [{ text }], rest);
  const code = (...lines) => [element('p', [{ text: '' }]), element('code_block', lines)];
  expect(edited(code(line('a|', { id: 1 })), press('Enter'), type('b'))).toEqual(
    code(line('a', { id: 1 }), line('b', {})),
  );
  expect(edited(code(line('a|b', { id: 1 })), press('Enter'))).toEqual(code(line('a', { id: 1 }), line('b', {})));
});

test('Quill: a line is of one kind and keeps its alignment, and an emptied document has a line', () => {
  const line = (attributes, text = 'a') => [
    { insert: text },
    { insert: '\n', attributes: { align: 'right', ...attributes } },
  ];
  expect(edited(line({}, 'a|'), setTextStyle('h2'))).toEqual(line({ header: 2 }));
  expect(edited(line({ header: 2 }, 'a|'), setTextStyle('p'))).toEqual(line({}));
  expect(edited(line({ header: 2 }, 'a|'), toggleList('ul'))).toEqual(line({ list: 'bullet' }));
  expect(edited(line({ list: 'checked' }, 'a|'), toggleQuote)).toEqual(line({ blockquote: true }));
  expect(edited({ ops: [{ insert: '‹a›' }] }, press('Backspace'))).toEqual({ ops: [{ insert: '\n' }] });
});

test('Draft.js: a heading keeps the key and data of its paragraph, and an atomic block is not changed', () => {
  const block = (key, type, text) => ({ key, type, text, data: { align: 'right' } });
  const document = (type, first, last) => ({
    blocks: [block('a', type, first), block('b', 'atomic', 'filler'), block('c', type, last)],
    entityMap: {},
  });
  expect(edited(document('unstyled', '‹a', 'c›'), setTextStyle('h2'))).toEqual(document('header-two', 'a', 'c'));
});

test('Draft.js: a block that was not edited keeps the order of its style ranges', () => {
  const inlineStyleRanges = ['ITALIC', 'BOLD'].map((style) => ({ offset: 0, length: 1, style }));
  const blocks = (text) => [
    { key: 'a', type: 'unstyled', text: 'a', inlineStyleRanges },
    { key: 'b', type: 'unstyled', text },
  ];
  expect(edited({ blocks: blocks('b|'), entityMap: {} }, type('c')).blocks).toEqual(blocks('bc'));
});

test('Quill: each line of pasted code ends in a plain line break', () => {
  const code = (insert) => [{ insert, attributes: { code: true } }, { insert: '\n' }];
  expect(openDocument([{ insert: '\n' }]).write(readHtml('<pre>a\nb</pre>'))).toEqual([...code('a'), ...code('b')]);
});

test('Editor.js: text stays in order after an inner list, and around a block that a quote cannot hold', () => {
  const written = (html) => openDocument([{ type: 'paragraph', data: { text: '' } }]).write(readHtml(html));
  expect(written('<ul><li><p>a</p><ul><li>b</li></ul><p>c</p></li></ul>')).toMatchObject([
    { data: { items: [{ content: 'a', items: [{ content: 'b' }] }, { content: 'c' }] } },
  ]);
  expect(written('<blockquote><p>a</p><hr><p>b</p></blockquote>')).toMatchObject([
    { data: { text: 'a' } },
    { type: 'delimiter' },
    { data: { text: 'b' } },
  ]);
});

test('Editor.js: a block keeps its id and tunes with another tool, and code can be edited', () => {
  const block = (type, data) => [{ id: 'x', type, data, tunes: { align: 'right' } }];
  const start = block('paragraph', { text: 'a|' });
  expect(edited(start, setTextStyle('h2'))).toEqual(block('header', { text: 'a', level: 2 }));
  expect(edited(start, toggleQuote)).toEqual(block('quote', { text: 'a', caption: '' }));
  expect(edited(start, toggleList('ol'))).toMatchObject(block('list', { items: [{ content: 'a' }] }));
  expect(edited(block('code', { code: 'a|' }), type('<'))).toEqual(block('code', { code: 'a<' }));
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

test('Tiptap: a paragraph keeps its alignment as a heading, and back', () => {
  const doc = (type, attrs, text = 'a') => ({
    type: 'doc',
    content: [{ type, attrs: { textAlign: 'center', ...attrs }, content: [{ type: 'text', text }] }],
  });
  expect(edited(doc('paragraph', {}, 'a|'), setTextStyle('h2'))).toEqual(doc('heading', { level: 2 }));
  expect(edited(doc('heading', { level: 2 }, 'a|'), setTextStyle('p'))).toEqual(doc('paragraph', {}));
});

test('Lexical: a block keeps its alignment and direction as a heading, a quote or an item, and back', () => {
  const shared = { direction: 'rtl', format: 'center', indent: 0, version: 1 };
  const leaf = { type: 'text', detail: 0, format: 0, mode: 'normal', style: '', version: 1 };
  const block = (type, rest, text = 'a') => ({ type, ...shared, ...rest, children: [{ ...leaf, text }] });
  const after = (first, command) => edited({ root: { type: 'root', children: [first] } }, command).root.children;
  const paragraph = block('paragraph', { textFormat: 0 }, 'a|');
  expect(after(paragraph, setTextStyle('h2'))).toEqual([block('heading', { tag: 'h2' })]);
  expect(after(paragraph, toggleQuote)).toEqual([block('quote')]);
  expect(after(paragraph, toggleList('ul'))[0].children).toEqual([block('listitem', { value: 1 })]);
  expect(after(block('heading', { tag: 'h2' }, 'a|'), setTextStyle('p'))).toEqual([block('paragraph')]);
  expect(after(block('quote', {}, 'a|'), toggleQuote)).toEqual([block('paragraph')]);
  const list = { type: 'list', tag: 'ul', listType: 'bullet', children: [block('listitem', { value: 1 }, 'a|')] };
  expect(after(list, toggleList('ul'))).toEqual([block('paragraph')]);
});

test('Portable Text: a block keeps its key and its own properties as a heading, and back', () => {
  const blocks = (style, text = 'a') => [
    { _type: 'block', _key: 'k', align: 'right', style, markDefs: [], children: [{ _type: 'span', text, marks: [] }] },
  ];
  expect(edited(blocks('normal', 'a|'), setTextStyle('h2'))).toMatchObject(blocks('h2'));
  expect(edited(blocks('h2', 'a|'), setTextStyle('p'))).toMatchObject(blocks('normal'));
});
