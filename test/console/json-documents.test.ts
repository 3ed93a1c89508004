import { expect, test } from 'vitest';
import { openDocument } from '../../src/console/text/json/index.ts';
import {
  BOLD,
  insertImage,
  setLink,
  setTextStyle,
  toggleList,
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

test.each([
  ['a dialect with no standard nodes', [{ type: 'p', children: [{ text: 'a' }] }]],
  [
    'a text with a property that would be lost',
    { type: 'doc', content: [{ type: 'paragraph', content: [{ type: 'text', text: 'a', id: 1 }] }] },
  ],
  ['a list without items', { type: 'doc', content: [{ type: 'bulletList', content: [{ type: 'paragraph' }] }] }],
])('%s is left to the run editor', (_, document) => expect(openDocument(document)).toBeUndefined());
