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
  [
    'Word: comments and tracked changes are not the text',
    `<style><!-- span.msoIns {text-decoration:underline} --></style><p>It is <span class=msoDel><del>bad</del></span><span class=msoIns><ins>good</ins></span><span class=MsoCommentReference><a class=msocomanchor href="#_msocom_1">[A1]</a>&nbsp;</span>.<a href="#_ftn1">[1]</a></p><div style='mso-element:comment-list'><hr><p class=MsoCommentText>Is it?</p></div>`,
    '<p>It is good.<sup>[1]</sup></p>',
  ],
  [
    'Word: a style of the document gives emphasis, or makes a list',
    `<style>/* Styles */ span.MsoIntenseEmphasis, b.x {font-style:italic} p.MsoListBullet {mso-list:l0 level1 lfo1} h2 {font-style:italic} @media print {p {display:none}}</style><h2>Head</h2><p class=MsoListBullet><![if !supportLists]>·<![endif]><span class=MsoIntenseEmphasis>One</span></p>`,
    '<h2>Head</h2><ul><li><em>One</em></li></ul>',
  ],
  [
    'Excel: emphasis is by class, and the hidden last row stays out',
    `<style><!--.xl65 {font-weight:700;} td {font-weight:400} .font5 {font-weight:400;font-style:italic} rt {display:none}--></style><table><tr><td class=xl65>Dose <font class="font5">mg</font><td class=xl65 style='font-weight:400'><ruby>日<rt>ヒ</rt></ruby><tr style='display:none'><td><td></table>`,
    '<table><tbody><tr><td><strong>Dose </strong><em>mg</em></td><td>日</td></tr></tbody></table>',
  ],
  [
    'Slack: a span ends a paragraph',
    '<span>One</span><span style="display: block"></span><span>Two</span>',
    '<p>One</p><p>Two</p>',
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
