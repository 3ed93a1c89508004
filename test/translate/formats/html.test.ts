import { expect, test } from 'vitest';
import { segmentsOf, spliced, translated } from './support.ts';

test.each([
  ['<p><b><i>All of it.</i></b><br></p>', ['All of it.']],
  ['<p>Go <a href="/"><b>home</b></a> <img src=a><img src=b> now</p>', ['Go <1>home</1> <2/> now']],
  ['<p>a <b>bold</p><p>next</i> one</p>', ['a <1/>bold', 'next<1/> one']],
  ['<p>It is <b>late. Go</b> home.</p>', ['It is <1/>late.', 'Go<1/> home.']],
  [
    '<p>Run <code>a <b>b</b></code> or <span class="x notranslate">Acme <span>Co</span></span>.</p>',
    ['Run <1/> or <2/>.'],
  ],
  ['<div translate="no"><p>Keep</p></div><p>Change</p>', ['Change']],
  ['<p>It works.<sup><a href="#n">[1]</a></sup> Try it.</p>', ['It works.', 'Try it.']],
  ['<a href="/">Home</a> | <a href="/a">About us</a>', ['Home', 'About us']],
  ['<p>Use <code>x</p><p>Next one</p>', ['Use <1/>', 'Next one']],
  ['<ul><li translate=no>Keep<li>Change</ul>', ['Change']],
  ['<p>Open with {{ here</p><p>Close with }} there</p>', ['Open with <1/> here', 'Close with <1/> there']],
  ['Acme Ltd<br>High Street', ['Acme Ltd', 'High Street']],
  ['Read <1>the terms</1> and <link>more</link>', ['Read <1>the terms</1> and <2>more</2>']],
  ['<p>Tap <svg><title>Icon</title></svg> here</p>', ['Tap <1/> here']],
  ['<input type=submit value="Send"><input value="id"><textarea placeholder="Say">raw</textarea>', ['Send', 'Say']],
])('%s', async (value, expected) => expect(await segmentsOf(value, 'html')).toEqual(expected));

test.each([
  [
    'a whole document',
    '\ufeff<!DOCTYPE html>\r\n<html lang=de><head><meta charset=utf-8><meta name="description" content="«Fresh bread»"><title>«Bakery»</title><link rel=icon href=a><style>p>a{x:y}</style></head><body><!--[if mso]>old<![endif]--><P>«Hello»</P><script>if (a<b) say("{{")</script><p>«Bye» {{x}}</body></html>',
  ],
  [
    'MJML',
    '<mjml><mj-head><mj-title>«Welcome»</mj-title><mj-style>.a { color: red }</mj-style><mj-attributes><mj-all padding="0" /></mj-attributes></mj-head><mj-body><mj-image alt="«Logo»" src="a" /><mj-button href="{{ url "a>b" }}">«Open»</mj-button></mj-body></mjml>',
  ],
  [
    'Liquid',
    '<table>{% for a in b %}<tr {% if a > 1 %}class="odd"{% endif %}><td title="«For» {{ a | append: "x" }}">«Item» {{ a.n }}</td></tr>{% endfor %}</table>',
  ],
  ['Handlebars', '{{!-- a <b> note --}}{{#if a}}<p>«Hi» {{> who}}</p>{{else}}«Nobody»{{/if}}'],
  ['Go', '{{- range $i, $a := .Items }}<li>«Buy» {{ $a.Name | printf "<%s>" }}</li>{{ end -}}'],
  [
    'Razor',
    '@model Shop.Order\n@{ var a = "<b>"; }\n@if (Model.N > 1) { <p>«Thanks», @Model.Name</p> } else { <p>«Sorry»</p> }@* note *@',
  ],
  ['ERB and PHP', '<% if a > b %><p>«Hi» <%= name %></p><% end %><?php if ($a->b) { ?>«Yes»<?php } ?>'],
])('in %s only the words change', async (_, marked) => {
  const expected = marked.replace(/«(.*?)»/g, (_, words) => words.toUpperCase());
  expect(await translated(marked.replace(/[«»]/g, ''), 'html')).toBe(expected);
});

test('markup follows its words', async () => {
  const value = '<p>The <b>red</b> <a href="/d" title="A door">door</a></p>';
  expect(await translated(value, 'html', ['La <2>puerta</2> <1>roja</1>', 'Una puerta'])).toBe(
    '<p>La <a href="/d" title="Una puerta">puerta</a> <b>roja</b></p>',
  );
});

test('a reply is escaped for where it lands', async () => {
  const reply = `"a" 'b' &lt;i&gt; {{c}}`;
  expect(await translated(`<img alt='A' title=B>C`, 'html', () => reply)).toBe(
    `<img alt='"a" &#39;b&#39; &lt;i&gt; &#123;&#123;c&#125;&#125;' title="&quot;a&quot; 'b' &lt;i&gt; &#123;&#123;c&#125;&#125;">"a" 'b' &lt;i&gt; &#123;&#123;c&#125;&#125;`,
  );
});

test.each(['<1>a <2>b</2></1>', '<1></1>a <2>b</2>', '<1>a <2>b</1></2>'])(
  '%s would nest or lose a link',
  async (reply) => {
    expect((await spliced('<a href=1>one</a> or <a href=2>two</a>', 'html', [reply])).refused).toEqual([0]);
  },
);

test.each(['html', 'markdown'])('10,000 nested tags do not overflow the stack in %s', async (format) => {
  const nested = (words) => `${'<div><b>'.repeat(5000)}${words}${'</b></div>'.repeat(5000)}`;
  expect(await translated(nested('deep'), format)).toBe(nested('DEEP'));
});
