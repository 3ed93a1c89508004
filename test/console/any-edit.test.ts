import fc from 'fast-check';
import { EditorState, TextSelection } from 'prosemirror-state';
import { addColumnAfter, addRowBefore, deleteRow } from 'prosemirror-tables';
import { expect, test } from 'vitest';
import { readHtml } from '../../src/console/text/html/read.ts';
import { writeHtml } from '../../src/console/text/html/write.ts';
import { openDocument } from '../../src/console/text/json/index.ts';
import { readMarkdown } from '../../src/console/text/markdown/read.ts';
import { writeMarkdown } from '../../src/console/text/markdown/write.ts';
import * as edit from '../../src/console/text/visual/commands.ts';
import { plugins } from '../../src/console/text/visual/plugins.ts';
import { press, type } from './edits.ts';

const SAMPLE = readHtml(
  '<h2>Aa</h2><p>Bb <strong>cc</strong> <a href="/">dd</a></p><ul><li>Ee</li><li>Ff<ol><li>Gg</li></ol></li></ul><blockquote><p>Hh</p></blockquote><table><tr><th>Ii</th></tr><tr><td>Jj</td></tr></table><p>Kk</p>',
);
const COMMANDS = Object.entries({
  type: type('x'),
  typeSigns: type(' *<&'),
  enter: press('Enter'),
  backspace: press('Backspace'),
  tab: press('Tab'),
  bold: edit.toggleStyle(edit.BOLD),
  italic: edit.toggleStyle(edit.ITALIC),
  link: edit.setLink('/to'),
  heading: edit.setTextStyle('h3'),
  list: edit.toggleList('ol'),
  quote: edit.toggleQuote,
  table: edit.insertTable,
  addColumnAfter,
  addRowBefore,
  deleteRow,
});

const markup = (read, write) => (source) => ({ doc: read(source), write });
/** The sample in the dialect of `empty`. */
const inDialect = (empty) => openDocument(empty).write(SAMPLE);
/** Slate's elements of these types, each within the one before. */
const nested = (...types) => types.reduceRight((child, type) => ({ type, children: [child] }), { text: 'a' });
/** A table that Markdown cannot express comes back as HTML. */
const lettersOf = (doc) =>
  doc
    .textBetween(0, doc.content.size, '', ({ attrs }) =>
      attrs.label === 'HTML' ? readHtml(attrs.source).textContent : '',
    )
    .replace(/\s/g, '');

test.each([
  ['HTML', markup(readHtml, writeHtml), writeHtml(SAMPLE)],
  ['Markdown', markup(readMarkdown, writeMarkdown), writeMarkdown(SAMPLE)],
  ['Tiptap', openDocument, inDialect({ type: 'doc', content: [] })],
  ['Contentful', openDocument, inDialect({ nodeType: 'document', data: {}, content: [] })],
  ['Lexical', openDocument, inDialect({ root: { type: 'root', children: [] } })],
  ['Portable Text', openDocument, inDialect([{ _type: 'block', _key: 'a', style: 'normal', children: [] }])],
  ['Slate', openDocument, inDialect([{ type: 'paragraph', children: [{ text: '' }] }])],
  ['Plate', openDocument, inDialect([{ type: 'p', children: [{ text: '' }] }])],
  ['Slate with tables', openDocument, inDialect([nested('table', 'table-row', 'table-cell')])],
  ['Plate with tables', openDocument, inDialect([nested('table', 'tr', 'td', 'p')])],
  ["Payload's Slate", openDocument, inDialect([{ children: [{ text: '' }] }])],
  ['Strapi', openDocument, inDialect([{ type: 'paragraph', children: [{ type: 'text', text: '' }] }])],
  ['Quill', openDocument, inDialect({ ops: [{ insert: '\n' }] })],
  ['Draft.js', openDocument, inDialect({ blocks: [], entityMap: {} })],
  ['Editor.js', openDocument, inDialect({ blocks: [{ type: 'paragraph', data: { text: '' } }] })],
])('after any edits, %s opens again with the text that was on the screen', (_, open, start) => {
  const step = fc.record({
    at: fc.nat(80),
    length: fc.constantFrom(0, 0, 0, 1, 3, 9),
    command: fc.nat(COMMANDS.length - 1).map((it) => COMMANDS[it][0]),
  });
  const property = fc.property(fc.array(step, { maxLength: 6 }), (steps) => {
    const { doc, write, has } = open(start);
    let state = EditorState.create({ doc, plugins });
    const dispatch = (transaction) => {
      state = state.apply(transaction);
    };
    for (const { at, length, command } of steps) {
      const [from, to] = [at, at + length].map((it) => state.doc.resolve(Math.min(it, state.doc.content.size)));
      dispatch(state.tr.setSelection(TextSelection.between(from, to)));
      if (command !== 'table' || has?.('table') !== false) new Map(COMMANDS).get(command)(state, dispatch);
    }
    expect(lettersOf(open(write(state.doc)).doc)).toBe(lettersOf(state.doc));
  });
  fc.assert(property, { seed: 11, numRuns: 150 });
});
