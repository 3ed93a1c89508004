import fc from 'fast-check';
import MarkdownIt from 'markdown-it';
import { addRowAfter } from 'prosemirror-tables';
import { expect, test } from 'vitest';
import { readMarkdown } from '../../src/console/text/markdown/read.ts';
import { writeMarkdown } from '../../src/console/text/markdown/write.ts';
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

const REST = '\n\nTitle\n=====\n+ a  \n  b\n\n<!-- note -->\n\n[ref]: /a  "A"\n';

test.each([
  ['other blocks keep their bytes', `One|${REST}`, [type('!')], `One!${REST}`],
  ['front matter is kept', '---\ntitle: A\n---\nOne|\n', [type('!')], '---\ntitle: A\n---\n\nOne!\n'],
  ['spelling and wrapping are kept', '_a_ __b__\r\nc|\r\n', [type('!')], '_a_ __b__\r\nc!\r\n'],
  ['other tools’ syntax is not escaped', 'See[^1] {{< x a_b >}}|', [type('.')], 'See[^1] {{< x a_b >}}.'],
  ['escapes, entities and line breaks stay', '$a\\,b$ \\*\\* &copy;  \nc|', [type('.')], '$a\\,b$ \\*\\* &copy;  \nc.'],
  ['a break that is a tag stays one', 'a<br>\nb|', [type('.')], 'a<br>\nb.'],
  ['a list with code stays tight', '- a|\n  ```\n  b\n  ```\n- c', [type('.')], '- a.\n  ```\n  b\n  ```\n- c'],
  ['typed syntax is text', 'A|', [type(' b *c* <i>')], 'A b \\*c\\* \\<i>'],
  ['also at the start of a line', '|a', [type('1) ')], '1\\) a'],
  ['a space is moved out of emphasis', 'a ‹b ›c', [toggleStyle(BOLD)], 'a **b** c'],
  ['emphasis that stars cannot express', 'a‹(b)›c', [toggleStyle(BOLD)], 'a<strong>(b)</strong>c'],
  ['a heading', 'One|\n\nTwo', [setTextStyle('h3')], '### One\n\nTwo'],
  ['a heading that becomes text stays apart', '# One|\nTwo', [setTextStyle('p')], 'One\n\nTwo'],
  ['a split', 'On|e\n\nTwo', [press('Enter')], 'On\n\ne\n\nTwo'],
  ['a quote', 'One|', [toggleQuote, press('Enter'), type('Two')], '> One\n>\n> Two'],
  ['a new list', 'One|', [toggleList('ol'), press('Enter'), type('Two')], '1. One\n2. Two'],
  ['an item', '* [a][r]\n  * b|\n\n[r]: /r', [press('Enter'), type('c')], '* [a][r]\n  * b\n  * c\n\n[r]: /r'],
  ['a link', 'a ‹b›', [setLink('/c (d)')], 'a [b](</c (d)>)'],
  ['an image', 'a|', [insertImage('<img src="/i.png" alt="A [b]">')], 'a![A \\[b\\]](/i.png)'],
  ['code', '~~~js\na|\n~~~', [type('\n*b*')], '~~~js\na\n*b*\n~~~'],
  ['a table', 'A|B\n-|-:\n‹›1|2', [type('|'), addRowAfter], '| A | B |\n| --- | ---: |\n| \\|1 | 2 |\n|  |  |'],
])('%s', (_, marked, commands, expected) => {
  expect(writeMarkdown(editAt(readMarkdown, marked, commands))).toBe(expected);
});

const text = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((it) => it.join(''));

test('any Markdown opens, and is written back byte for byte', () => {
  const source = text(
    ...'word,*,_,`,```,# ,> ,- ,1. ,|,---,[a](b),[r]: /r,<div>,<!--,-->,    , ,\n,\n,\n\n,\r\n'.split(','),
  );
  const property = fc.property(source, (it) => {
    const doc = readMarkdown(it);
    doc.check();
    expect(writeMarkdown(doc)).toBe(it);
  });
  fc.assert(property, { seed: 5, numRuns: 1500 });
});

test('whatever is typed reads back as that text', () => {
  const reference = new MarkdownIt({ html: true });
  const typed = text(...'a 1. * _ ` # > - + = | [ ] ( ) ! <b> &amp; \\ ~~ :'.split(' '), ' ');
  const property = fc.property(typed, (it) => {
    const written = writeMarkdown(editAt(readMarkdown, '|z', [type(it)]));
    expect(reference.render(written)).toBe(`<p>${reference.utils.escapeHtml(`${it}z`.trim())}</p>\n`);
  });
  fc.assert(property, { seed: 5, numRuns: 1000 });
});
