import { describe, expect, test } from 'vitest';
import { EXTENSIONS } from '../../../src/translate/formats/markdown/extensions.ts';
import { maskMarkdown } from '../../../src/translate/formats/markdown/mask.ts';
import { expectOnlyMarkedToChange, segmentsOf, translated } from './support.ts';

const EXAMPLES = {
  'display maths': ['$$\nx = y\n$$'],
  'display maths of LaTeX': ['\\[\nx_a = y\n\\]\n\n«When» \\(a \\ne b\\) «holds»'],
  'a comment in front of text': ['<!-- version 2 --> «This is» **«new»**'],
  'a table of contents': ['[[toc]]'],
  'a line of template expressions': [
    '«Try it»\n{{< highlight go >}}\nfunc main() {\n\n  run(`a`)\n}\n{{< /highlight >}}\n«Then stop»',
    '«Sales»\n{{< plot >}}\n{\n  "title": {\n    "left": "center"\n  }\n}\n{{< /plot >}}\n«Then stop»',
    '«Watch»\n{{< typed code=java >}}\npublic class Door {}\n{{< /typed >}}\n«Then stop»',
    '«Run»\n{{< script >}}\nopen(door);\n{{< /script >}}\n«Then stop»',
    '{{< offer code=summer >}}\n«Half price»\n{{< /offer >}}',
    '`{{< highlight >}}` «opens and» `{{< /highlight >}}` «closes».',
  ],
  'an alert or callout': ['> [!tip]- «Good idea»\n> «Inside»'],
  "MkDocs' includes": ['«See»\n--8<-- "parts/a_b_.md"\n\n--8<--\nfirst part\nsecond part\n--8<--\n\n{!other file!}'],
  "VitePress's includes": ['«See»\n<<< @/samples/hello.js#main{1,2} [hello]\n\n<!--@include: ./parts/basics.md-->'],
  'a reference of mkdocstrings, with its options': ['::: shop.bread\n    options:\n      members: all\n\n«After»'],
  'a container or directive': [
    '::: details «Click me» {open}\n«Inside»\n:::\n\n:::: code-group\n```js [my file]\nlet a\n```\n::::',
    '- ::: tip «Title»\n  «Inside»\n  :::\n\n::card\n«Inside»\n::',
  ],
  'a block of Python-Markdown, with its options': ['/// tab | «Title»\n    select: yes please\n\n«Inside»\n///'],
  'an admonition or content tab of MkDocs': [
    '=== "«Desktop»"\n\n    «Run it».\n\n        some code\n\n===+ "«Phone»"\n    1. «Tap»\n    2. «Wait»',
    '!!! note "«Outer»"\n\n    «One»\n\n    ???+ tip inline end "«Inner»"\n\n        «Two»\n\n        ``` sh\n        make all\n        ```\n\n        «Three»',
    '1. «Step»\n\n    !!! warning\n        «Careful»\n\n!!! info ""\n    «No title»',
  ],
  'a footnote': ['[^a]: «Note»', '  [^a]:\n    «Note»\n\n    «More»'],
  'an abbreviation': ['*[HTML]: «Markup»\n*[Css]: «Styles»'],
  'an item of a definition list': ['!!! note\n\n    «Term»\n\n    :   «Meaning»\n\n        «More»'],
  'the attributes of a link, image or code span': ['[«Go»](/a){ .md-button } ![«Cat»](a.png){width="3"}'],
  'the id or attributes of a block': ['## «Fees» { #fees }\n\n«Some words»\n{ .annotate }'],
  'emphasis marks inside a bare address': ['«See» https://example.com/_a_/b'],
};

describe.each(EXTENSIONS.map(({ name }) => name))('%s', (name) => {
  test.each(['\n', '\r\n'])('only its words change, with the line end %j', async (end) => {
    for (const example of EXAMPLES[name]) {
      const page = `«Before»\n\n${example}\n\n«Last»\n`.replaceAll('\n', end);
      expect(maskMarkdown(page, false)).toHaveLength(page.length);
      await expectOnlyMarkedToChange(page, 'markdown');
    }
  });
});

test.each([
  [
    'mdx',
    '<Tabs>\n\t<Tab value="a">\n\t\t«Apples»\n\t</Tab>\n\t<Tab value="b">\n\t\t«Nuts»\n\t\t- «One»\n\t</Tab>\n</Tabs>\n',
  ],
  ['mdx', '<Box>\n\n    ```js\n    let one = 1;\n    ```\n\n    «Inside»\n    ## «Title»\n</Box>\n\n«After»\n'],
  [
    'mdx',
    '<Steps>\n    1. «One»\n\n       «More»\n    2. «Two»\n\n    | «A» | «B» |\n    |---|---|\n    | «c» | «d» |\n</Steps>',
  ],
  [
    'mdx',
    '<CodeBlock language="sh">\n  make all\n</CodeBlock>\n\n<FileTree>\n- src/\n  - content\n</FileTree>\n\n«After»',
  ],
  ['markdown', "import Map from '../parts/Map'\nexport const zoom = 4\n\n«Walk».\n\n«import duties are high»"],
  ['markdown', '<Tabs>\n\t<Tab>\n\t\t```\n\t\tlet a\n\t\t```\n\t\t«Inside»\n\t</Tab>\n</Tabs>\n\n«After»'],
  ['markdown', '«See» [«the rules»]\n[house.rules]: «about» ~5.\n[house.rules]: /rules'],
  ['markdown', '<div markdown>\n\n[«Go»][on]\n\n</div>\n  [on]: /next-page\n\n`a`\n\n:   !!! note\n\n        «Inside»'],
  ['markdown', '```vue\n  <Card />\n```\n\n    indented code\n\n«After»'],
  ['markdown', '<figure markdown="span">\n  ![«A cat»](cats/tom)\n  <figcaption>«Tom»</figcaption>\n</figure>'],
])('in %s only the words change: %j', (format, marked) => expectOnlyMarkedToChange(marked, format));

test('attributes move with their link, within a whole sentence', async () => {
  const value = 'Open [the guide](/g){target="_blank"} now.';
  expect(await translated(value, 'markdown', ['<1>La guía</1>, ábrela.'])).toBe(
    '[La guía](/g){target="_blank"}, ábrela.',
  );
});

test('elements that each have a line are not one sentence', async () => {
  expect(await segmentsOf('<Tabs>\n<Tab>red</Tab>\n<Tab>green</Tab>\n</Tabs>', 'mdx')).toEqual(['red', 'green']);
});

test("a container's title is no heading that a link could lead to", async () => {
  expect(await translated('!!! note "Fees"\n\n# Fees\n\n[a](#fees)', 'markdown', ['Uno', 'Dos'])).toContain('(#dos)');
});
