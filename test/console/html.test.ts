import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readHtml, writeHtml } from '../../src/console/text/html/convert.ts';

test.each([
  '',
  'Bare <b>text</b>',
  '<h1 id=a>One</h1>\r\n\r\n<p>Two&nbsp;&amp; caf&eacute;<br/>three</p>\n',
  '<ul>\n  <li>One<ol start="3"><li><p>Two</p></li></ol></li>\n  <li></li>\n</ul>',
  '<p>Unclosed<p>paragraphs',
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
