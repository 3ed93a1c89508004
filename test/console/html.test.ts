import fc from 'fast-check';
import { addColumnAfter, addRowAfter, deleteRow } from 'prosemirror-tables';
import { expect, test } from 'vitest';
import { readHtml } from '../../src/console/text/html/read.ts';
import { withUniqueIds } from '../../src/console/text/html/unique-ids.ts';
import { writeHtml } from '../../src/console/text/html/write.ts';
import {
  BOLD,
  insertTable,
  setTextStyle,
  toggleList,
  toggleQuote,
  toggleStyle,
} from '../../src/console/text/visual/commands.ts';
import { editAt, press, type } from './edits.ts';

test.each([
  '',
  'Bare <b>text</b>',
  '<h1 id=a>One</h1>\r\n\r\n<p>Two&nbsp;&amp; caf&eacute;<br/>three</p>\n',
  '<ul>\n  <li>One<ol start="3"><li><p>Two</p></li></ol></li>\n  <li></li>\n</ul>',
  '<p>Unclosed<p>paragraphs',
  '<div><h2><a id="x"/>XHTML</h2></div><p>has <span class="a" />empty tags<br/></p><div/><p>too</p>',
  '<p><a href="/"/>A stray slash</a></p>',
  '<a href="/"><b>Link</b></a> <b><a href="/">bold</a></b> <i class="icon"></i>',
  '<table><tr><th>A</th><td><img src="a.png" alt="A"></td></tr></table>',
  '<!-- wp:quote --><blockquote><p>Said</p><cite>One</cite></blockquote><!-- /wp:quote -->',
  '<figure><video controls><source src="a.mp4"></video><figcaption>Film</figcaption></figure><pre>\n a</pre>',
])('%j can be edited as it looks, and is written back byte for byte', (html) => {
  expect(writeHtml(readHtml(html))).toBe(html);
});

test.each([
  '<html><body><p>Page</p></body></html>',
  '<b>Crossed <i>tags</b></i>',
  '<p>Stray</span></p>',
  '<b>One</b><b>two</b>',
])('%j is left to the source editor', (html) => expect(readHtml(html)).toBeUndefined());

test('any HTML is either refused or written back byte for byte', () => {
  const tags = 'p b a ul li div table tr td x-y script pre svg textarea'.split(' ');
  const others = [
    '<br>',
    '<img src=a>',
    '<!--c-->',
    'word',
    ' ',
    '\r\n',
    '&amp;',
    '&lt;b&gt;',
    '&eacute;',
    '&',
    '<',
    '😀',
  ];
  const piece = fc.constantFrom(...tags.flatMap((tag) => [`<${tag} k="v">`, `</${tag}>`]), ...others, ...others);
  let accepted = 0;
  const property = fc.property(fc.array(piece, { maxLength: 10 }), (pieces) => {
    const doc = readHtml(pieces.join(''));
    if (!doc) return;
    accepted++;
    doc.check();
    expect(writeHtml(doc)).toBe(pieces.join(''));
  });
  fc.assert(property, { seed: 7, numRuns: 3000 });
  expect(accepted).toBeGreaterThan(500);
});

const block = (name, html, settings = '') => `<!-- wp:${name} ${settings}-->\n${html}\n<!-- /wp:${name} -->`;
const table = (...sections) => `<table class=t>\n${sections.join('\n')}\n</table>`;
const HEAD = '<thead><tr><th>Dose</th><th>Days</th></tr></thead>';

test.each([
  ['typing keeps paragraphs that blank lines separate', 'First.|\n\nSecond.', [type('!')], 'First.!\n\nSecond.'],
  [
    'and a new one is like them',
    'First.|\r\n\r\nLast.',
    [press('Enter'), type('New')],
    'First.\r\n\r\nNew\r\n\r\nLast.',
  ],
  ['a split one too', 'One|Two\n\nLast.', [press('Enter')], 'One\n\nTwo\n\nLast.'],
  [
    'typing keeps line ends',
    '<p>\n  One|\n  two<br>\n  three\n</p>',
    [type('!')],
    '<p>\n  One!\n  two<br>\n  three\n</p>',
  ],
  [
    'a split does not double an id',
    '<p id=a class=b>On|e</p>',
    [press('Enter')],
    '<p id=a class=b>On</p><p class=b>e</p>',
  ],
  [
    'nor that of an inline element',
    '<p><a id="a">On|e</a></p>',
    [press('Enter')],
    '<p><a id="a">On</a></p><p><a>e</a></p>',
  ],
  [
    'a self-closed anchor stays, and holds no text',
    '<h2><a id="a"/>On|e</h2><p>Two</p>',
    [press('Enter')],
    '<h2><a id="a"/>On</h2><h2>e</h2><p>Two</p>',
  ],
  [
    'typing keeps both spellings of a no-break space',
    '<p>1\u00a0a&nbsp;b|</p>',
    [type('!')],
    '<p>1\u00a0a&nbsp;b!</p>',
  ],
  [
    'typing keeps entities',
    '<p>&#97;&#97; caf&eacute; &amp;|</p>',
    [type('é')],
    '<p>&#97;&#97; caf&eacute; &amp;é</p>',
  ],
  [
    'an image outside any paragraph changes nothing',
    '<p>One|</p>\n\n<img src=a>',
    [press('Enter'), type('Two')],
    '<p>One</p><p>Two</p>\n\n<img src=a>',
  ],
  [
    'bold that is extended is one element',
    '<p><strong>a</strong>‹b›</p>',
    [toggleStyle(BOLD)],
    '<p><strong>ab</strong></p>',
  ],
  ['an id stays with its text', '<ul><li id=a>|One</li></ul>', [press('Enter')], '<ul><li></li><li id=a>One</li></ul>'],
  ['ids that were double stay so', '<p id=a>One|</p><p id=a>Two</p>', [type('!')], '<p id=a>One!</p><p id=a>Two</p>'],
  ['a new level keeps the bytes', '<h2 id=a>Caf&eacute;|</h2>', [setTextStyle('h4')], '<h4 id=a>Caf&eacute;</h4>'],
  ['a quote', '<p>Said|</p>', [toggleQuote], '<blockquote><p>Said</p></blockquote>'],
  ['and back', '<blockquote><p>Said|</p></blockquote>', [toggleQuote], '<p>Said</p>'],
  ['a list changes its kind', '<ul class=a><li>One|</li></ul>', [toggleList('ol')], '<ol class=a><li>One</li></ol>'],
  [
    'code is typed in',
    '<pre><code class=js>a &lt; b|\n</code></pre>',
    [type(';')],
    '<pre><code class=js>a &lt; b;\n</code></pre>',
  ],
  [
    'a block comment follows its block',
    block('paragraph', '<p>One|</p>', '{"align":"left"} '),
    [setTextStyle('h3'), press('Enter'), type('Two')],
    `${block('heading', '<h3>One</h3>', '{"level":3,"align":"left"} ')}\n\n${block('paragraph', '<p>Two</p>')}`,
  ],
  [
    'joined blocks leave no half of a pair',
    `${block('paragraph', '<p>One</p>')}\n\n${block('paragraph', '<p>|Two</p>')}`,
    [press('Backspace')],
    block('paragraph', '<p>OneTwo</p>'),
  ],
  [
    'a row below the head goes in the body',
    table(HEAD.replace('Dose', 'Dose|'), '<tbody><tr><td>10</td><td>5</td></tr></tbody>'),
    [addRowAfter],
    table(HEAD, '<tbody><tr><td></td><td></td></tr><tr><td>10</td><td>5</td></tr></tbody>'),
  ],
  [
    'a section goes with its last row',
    table(HEAD, '<tbody><tr><td>10|</td><td>5</td></tr></tbody>'),
    [deleteRow],
    table(HEAD),
  ],
  [
    'a column widens a merged cell',
    '<table><tr><td colspan=2>A</td></tr><tr><td>B|</td><td>C</td></tr></table>',
    [addColumnAfter],
    '<table><tr><td colspan="3">A</td></tr><tr><td>B</td><td></td><td>C</td></tr></table>',
  ],
  [
    'a new table has a head',
    '<p>One|</p>',
    [insertTable, type('A')],
    `<p>One</p><table><thead><tr><th>A</th><th></th><th></th></tr></thead><tbody>${'<tr><td></td><td></td><td></td></tr>'.repeat(2)}</tbody></table>`,
  ],
])('%s', (_, marked, commands, expected) => {
  const html = writeHtml(editAt(readHtml, marked, commands));
  expect(withUniqueIds(html, marked.replace('|', ''))).toBe(expected);
});

test('block comments are no part of what is shown, and other comments are', () => {
  const list = block('list', `<ul>${block('list-item', '<li>One</li>')}</ul>`);
  expect(readHtml(`${list}<!--more-->`).toString()).toBe('doc(list(item(paragraph("One"))), keptBlock)');
});
