import MarkdownIt from 'markdown-it';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { segmentsOf, spliced, translated } from './support.ts';

const render = (markdown) => new MarkdownIt({ html: true }).render(markdown).trim();

test.each([
  ['markdown', '- [ ] «Buy milk»\n\n    «Twice»\n\n«Title»\n===\n\n    some code\n\n[a]: /b "«The way»"\n'],
  [
    'markdown',
    '> [!NOTE]\n> «Mind this»\n\n:::tip[«Good idea»]{.a}\n«Inside»\n:::\n\n$$\nx = y\n$$\n\n«With» $a_b$ «and» [[a page]].',
  ],
  ['markdown', '«A claim».[^one]\n\n[^one]: «The proof»\n[^two]: «Source»\n'],
  [
    'markdown',
    '{{< note kind="a_b_" >}}\n«Careful»\n{{< /note >}}\n\n{% if a %}\n«See» [«this»]({{ site.url }}/a)\n{% endif %}',
  ],
  [
    'markdown',
    '<details>\n<summary>«More»</summary>\n\n«Press» <kbd>ctrl</kbd> «or» <code>a *b*</code>.\n\n</details>',
  ],
  ['markdown', '> <div\n> title="«Top»">\n> «Quoted»</div>'],
  [
    'markdown',
    '\ufeff# «Top»\r\n\r\n| «One» | «Two» | \r\n|---|---| \r\n| «a»<br>«b» | «c» |\r\n\r\n«Line»\\\r\n«next»\r\n',
  ],
  ['markdown', '**«Name»:** «Rose»\n**«Town»:** «Bath»'],
  ['markdown', '«Term»\n: «Meaning»\n\n!!! note "«Title»"\n    «Body»\n\n    «More»\n\n!!! tip\n\n    «Last»'],
  ['markdown', '<Tabs>\n  <Tab title="«One»">\n    «See» `code` «and» [«this»](/a/b).\n  </Tab>\n</Tabs>'],
  ['markdown', '|«Alone»\n|:-:\n|«Cell»'],
  ['markdown', '+++\ntitle = "«Hello»"\nslug = "hello"\n+++\n«See» https://example.com/_a_/b «now»'],
  ['markdown', "---\ntitle: «Hello» # note\ntags: [red]\nseo:\n  description: '«Its own»'\n---\n"],
  [
    'mdx',
    'import { A } from "./a"\nexport const b = {\n  c: "some words",\n\n  d: 1,\n}\n\n# «Hi» {props.name} {/* a note */}',
  ],
  [
    'mdx',
    '<Tabs\n  items={[{ a: "b>c" }]}\n\n  title="«Pick»"\n>\n    <Tab label="«First»">\n        «Deep» **«text»**\n    </Tab>\n</Tabs>\n\n«Use» `<b>{` «and» <A b={{ c: { d: 1 } }}>«this»</A>.',
  ],
])('in %s only the words change: %j', async (format, marked) => {
  const expected = marked.replace(/«(.*?)»/g, (_, words) => words.toUpperCase());
  expect(await translated(marked.replace(/[«»]/g, ''), format)).toBe(expected);
});

test('a sentence that is wrapped in a quote goes out whole', async () => {
  expect(await segmentsOf('> It is *very\n> late* now.', 'markdown')).toEqual(['It is <1>very late</1> now.']);
});

test.each([
  ['A **b** c', '这是<1>「粗体」</1>的', '这是<strong>「粗体」</strong>的'],
  ['A _b_ c', 'これは<1>強調</1>です', 'これは<em>強調</em>です'],
  ['A **[b](/x)** c', '见<1>这里</1>了', '见<strong><a href="/x">这里</a></strong>了'],
  ['A ~~b~~ c', 'x<1> y </1>z', 'x <s>y</s> z'],
  [
    'A **b** **c** `d` `e`',
    '<1>甲</1><2>乙</2><3/><4/>',
    '<strong>甲</strong> <strong>乙</strong><code>d</code> <code>e</code>',
  ],
  ['See [b](/x) c', '¡Mira!<1>esto</1>(ya)', '¡Mira!<a href="/x">esto</a>(ya)'],
  ['Words', '1. *a* _b_ `c` [d](e) &lt;i&gt; \\', '1. *a* _b_ `c` [d](e) &lt;i&gt; \\'],
  ['Words', '# a', '# a'],
])('%s as %s', async (value, reply, html) =>
  expect(render(await translated(value, 'markdown', [reply]))).toBe(`<p>${html}</p>`),
);

test('a bare address does not swallow the words after it', async () => {
  expect(await translated('See https://example.com/a now', 'markdown', ['见<1/>了解'])).toBe(
    '见 https://example.com/a 了解',
  );
});

test('a reply that would break the paragraph is refused', async () => {
  expect((await spliced('one  \ntwo', 'markdown', ['<1/>uno dos'])).refused).toEqual([0]);
  expect((await spliced('one <!-- a --> *two*', 'markdown', ['<1/>uno <2>dos</2>'])).refused).toEqual([0]);
});

test('a link whose words are its label keeps its target', async () => {
  const definition = '\n\n[guide]: /g';
  expect(await translated(`The [guide], ![guide][]${definition}`, 'markdown', ['La <1>guía</1>,', 'foto'])).toBe(
    `La [guía][guide], ![foto][guide]${definition}`,
  );
});

test('a link with brackets in its words is a link', async () => {
  expect(render(await translated('[get(a[, b])](/get)', 'markdown'))).toBe('<p><a href="/get">GET(A[, B])</a></p>');
});

test('in-page links follow their headings', async () => {
  const page = (one, two, words) =>
    `[a](#${one}) [b](#${two}) [c](#own) \`[d](#fees)\`\n\n# ${words}\n\n# ${words}\n\n# ${words} {#own}`;
  const translator = (text) => text.replace('Fees', 'Más tasas');
  expect(await translated(page('fees', 'fees-1', 'Fees'), 'markdown', translator)).toBe(
    page('más-tasas', 'más-tasas-1', 'Más tasas'),
  );
});

test.each(['Note: this', '"a" \'b\' #c', 'true', '- a'])('front matter can hold %s', async (reply) => {
  const result = await translated(
    "---\ntitle: A\nsummary: 'B'\ndescription: >-\n  C\nid: 1\n---\n",
    'markdown',
    () => reply,
  );
  expect(parse(result.slice(4, -4))).toEqual({ title: reply, summary: reply, description: reply, id: 1 });
});

test('a paragraph with thousands of marks is read right', async () => {
  const paragraph = (words) => `[${words}](/a_b) **${words} *${words}* ${words}** \`a*b\`. `.repeat(500);
  expect(await translated(paragraph('Go'), 'markdown')).toBe(paragraph('GO'));
});

test('endless nesting is refused, naming the limit', async () => {
  await expect(segmentsOf(`${'> '.repeat(10_000)}deep`, 'markdown')).rejects.toThrow('more than 100');
});
