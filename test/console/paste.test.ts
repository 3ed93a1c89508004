import { expect, test } from 'vitest';
import { writeHtml } from '../../src/console/text/html/write.ts';
import { readPasted } from '../../src/console/text/paste/read-pasted.ts';
import { schema } from '../../src/console/text/visual/schema.ts';
import { fromGoogleDocs, span, wordItem } from './clipboards.ts';

test.each([
  [
    'Google Docs: emphasis is in the styles',
    fromGoogleDocs(
      `<h2>${span('Title', 'font-weight:700')}</h2><br><p>${span('Plain ')}${span('bold', 'font-weight:700')}${span(' slanted', 'font-style:italic')}${span('2', 'vertical-align:super')}</p>`,
    ),
    '<h2>Title</h2><p>Plain <strong>bold</strong><em> slanted</em><sup>2</sup></p>',
  ],
  [
    'Google Docs: a link is not underlined twice',
    fromGoogleDocs(
      `<a href="https://example.com/?a&amp;b" style="text-decoration:none">${span('Link', 'text-decoration:underline')}</a>`,
    ),
    '<p><a href="https://example.com/?a&amp;b">Link</a></p>',
  ],
  [
    'Google Docs: an inner list stands beside its item',
    fromGoogleDocs(`<ol><li><p>${span('One')}</p></li><ul><li><p>${span('Inner')}</p></li></ul><li>Two</li></ol>`),
    '<ol><li>One<ul><li>Inner</li></ul></li><li>Two</li></ol>',
  ],
  [
    'Word: bullets and numbers become lists',
    `<html><head><style>p {}</style></head><body>${wordItem(0, 1, '·', 'A')}${wordItem(0, 2, 'o', '<b>B</b>')}${wordItem(0, 2, 'o', 'C')}<p class=MsoNormal><o:p>&nbsp;</o:p></p>${wordItem(1, 1, '3.', 'Two\nwords')}${wordItem(1, 3, 'iv)', 'D')}</body></html>`,
    '<ul><li>A<ul><li><strong>B</strong></li><li>C</li></ul></li></ul><ol start="3"><li>Two words<ol><li>D</li></ol></li></ol>',
  ],
  [
    'Word for the web: each item has a list of its own',
    [1, 2, 1]
      .map((level) => `<div><ul><li data-listid="4" data-aria-level="${level}"><p>L${level}</p></li></ul></div>`)
      .join(''),
    '<ul><li>L1<ul><li>L2</li></ul></li><li>L1</li></ul>',
  ],
  [
    'a table',
    '<table border=1><col><tr><th>Dose<th>Days<tr><td><p>10</p><td>5<tr><td colspan=2></table>',
    '<table><thead><tr><th>Dose</th><th>Days</th></tr></thead><tbody><tr><td>10</td><td>5</td></tr><tr><td colspan="2"></td></tr></tbody></table>',
  ],
  ['cells without their table', '<td>1</td><td>2</td>', '<table><tbody><tr><td>1</td><td>2</td></tr></tbody></table>'],
  [
    'a web page',
    '<div>One<div>Two&nbsp;kg</div></div><blockquote>Said</blockquote><pre>a\n <b>b</b></pre><hr><img src="/a.png" alt=A width=9>',
    '<p>One</p><p>Two&nbsp;kg</p><blockquote><p>Said</p></blockquote><pre>a\n b</pre><hr><p><img src="/a.png" alt="A"></p>',
  ],
  [
    'scripts, handlers and hidden text stay out',
    '<p onclick="x()" id=a><a href=" java\nscript:x()">One</a><script>x()</script><i style="display:none">Two</i></p>',
    '<p>One</p>',
  ],
])('%s', (_, clipboard, expected) => {
  expect(writeHtml(schema.node('doc', null, readPasted(clipboard).blocks))).toBe(expected);
});

test('images that came as bytes wait for an upload, and those on a disk are counted', () => {
  const { embedded, unreadable } = readPasted('<img src="data:image/png;base64,AAAA"><img src="file:///C:/a.png">');
  expect([[...embedded.values()], unreadable]).toEqual([['data:image/png;base64,AAAA'], 1]);
});
