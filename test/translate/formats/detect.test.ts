import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { isMachineValue } from '../../../src/translate/formats/machine-value.ts';
import { formatOf } from '../../../src/translate/formats/read.ts';
import { translated } from './support.ts';

const PLURAL = '{n, plural, one {# x} other {# xs}}';

describe.each(
  Object.entries({
    icu: [
      PLURAL,
      `Run \`make\` on ${PLURAL}`,
      `<b>${PLURAL}</b> in <code>a</code>`,
      `Don\`t drop ${PLURAL}, it\`s bad`,
      `Found:\n\n    ${PLURAL}`,
    ],
    markdown: [
      ...[
        `Write \`${PLURAL}\` here.`,
        `Write \`\`a \` ${PLURAL}\`\` here.`,
        `Write \`a\n${PLURAL}\` here.`,
        `\`\`\`${PLURAL}\`\`\` it is`,
      ],
      ...[
        `So:\n\n\`\`\`\n${PLURAL}\n\`\`\``,
        `So:\r\n~~~icu\r\n${PLURAL}\r\n~~~\r\nDone`,
        `So:\n\n\`\`\`\n${PLURAL}`,
        `- So:\n  \`\`\`\n  ${PLURAL}\n  \`\`\``,
      ],
      ...[
        `\`\`\`\`\n\`\`\`\n${PLURAL}\n\`\`\`\n\`\`\`\``,
        `# Plurals\n\n    ${PLURAL}\n`,
        '# Write {n, plural, and so on',
      ],
      ...[
        'See [a][b].\n\n[b]: /docs "Start"',
        "See [b].\r\n\r\n  [b]: <a b> 'Start'\r\n",
        'See [B].\n\n[b]: start',
        'See [b].\n\n[b]:\n  /docs\n  (Start)',
      ],
      ...[
        '[Wiki](/wiki/A_(b)) page',
        '[a [b] c](/d)',
        '[a](<b c>)',
        '[two\nlines](/a)',
        '![](a.png "A cat")',
        'Note[^first] here.',
      ],
      ...[
        'Title\n=====\n\nText',
        '+++\ntitle = "A"\n+++\nText',
        ':::tip\nText\n:::',
        '!!! note\n    Text',
        'Use `<Tabs a={1} />` here',
        '运行`make`命令',
      ],
      ...[
        "~~~js\nimport a from 'a'\n~~~",
        '# Trade\n\nexport default settings from the menu.',
        'Use `<code>` or `</code>` here',
      ],
    ],
    html: [
      ...[
        `<p>Write <code>${PLURAL}</code>.</p>`,
        `Type <kbd>${PLURAL}</kbd>`,
        `<pre>${PLURAL}</pre><p>So</p>`,
        `<!-- ${PLURAL} --><p>So</p>`,
      ],
      ...[
        '<p>Press ` and then ` again</p>',
        '<details open>Text',
        '<footer>Text</footer>',
        '5&euro; each',
        '<p>Run</p>\n<pre>\n```\n</pre>',
      ],
    ],
    mdx: [
      ...[
        "import A from 'a'\n\nText",
        'import {\n  A,\n  B,\n} from "a";\n\nText',
        "import A, * as b from './a.js';\r\n\r\nText",
        "import './a.css'\n\nText",
      ],
      ...[
        'export const a = 1\n\nText',
        'export default Layout\n\nText',
        'export default function Page() {}\n\nText',
        'export default ({ a }) => a\n\nText',
      ],
      ...["export { a } from './a'\n\nText", '<Chart\n  rows={3}\n/>'],
    ],
    text: [
      ...[
        'export default settings from the menu. Then restart.',
        'export default settings',
        'export function keys to a file',
        'export const values first',
      ],
      ...[
        "import duties from 'China' are high",
        "import duties from 'China'",
        'import your files from "My Drive"',
        'export default (or custom) settings',
      ],
      ...[
        '[Error]: Failed',
        '[Ann]: Hello.\n[Bob]: Hi.',
        'He said [sic](see below) so',
        'Don`t go, it`s late',
        '2**3 and 4**5',
        '<a few> words',
        '~~~ Welcome ~~~',
      ],
    ],
  }),
)('%s', (format, values) => {
  test.each(values)('%j', async (value) => expect(await formatOf(value, undefined)).toBe(format));
});

test.each([
  [`Write \`${PLURAL}\` here.`, `WRITE \`${PLURAL}\` HERE.`],
  ['See [the docs][guide].\n\n[guide]: /docs/start "Start"', 'SEE [THE DOCS][guide].\n\n[guide]: /docs/start "START"'],
  ['[Wiki](/wiki/A_(b)) page', '[WIKI](/wiki/A_(b)) PAGE'],
  ['Note[^first] here.\n\n[^first]: The note.', 'NOTE[^first] HERE.\n\n[^first]: THE NOTE.'],
  ['# Trade\n\nexport default settings from the menu.', '# TRADE\n\nEXPORT DEFAULT SETTINGS FROM THE MENU.'],
  ["import duties from 'China' are high", "IMPORT DUTIES FROM 'CHINA' ARE HIGH"],
])('%j is translated without a format', async (value, expected) =>
  expect(await translated(value, undefined)).toBe(expected),
);

describe('machine values', () => {
  test.each([
    ...['en-US', 'zh-Hant-TW', 'es-419', 'application/json', 'image/svg+xml', 'text/html; charset=utf-8', 'video/mp4'],
    ...[
      'Europe/Berlin',
      'America/Argentina/Buenos_Aires',
      'blog/2024/my-post',
      'docs/getting-started',
      '/about',
      '/monthly',
    ],
    ...[
      '#pricing',
      'example.fr',
      'shop.example.com.br/a',
      'V1StGXR8_Z5jdHi6B-myT',
      'winter-is-coming',
      'best-boots-2024',
    ],
    ...['Tue, 15 Nov 1994 08:12:31 GMT', '5 Jan 2026 10:00 +0100'],
  ])('%s is one', (text) => expect(isMachineValue(text)).toBe(true));

  test.each([
    ...[
      '/month',
      '/user/month',
      '/Monat',
      'state-of-the-art',
      'pay-as-you-go',
      '5-year-old',
      'to-do',
      'ex-US',
      'non-EU',
      'e-Mail',
    ],
    ...['audio/video', 'Europe/Asia', 'he/she/they', 'full-time/part-time', 'km/h', 'sq.ft', '#1 seller', '5 Jan 2026'],
    ...['B2B-und-B2C-Kunden', 'Internationalization', 'JavaScript-Entwickler'],
  ])('%s is none', (text) => expect(isMachineValue(text, 'title')).toBe(false));

  test.each([
    ['well-known', 'slug'],
    ['pricing', 'urlSlug'],
    ['/month', 'href'],
    ['en-us', 'locale'],
  ])('%s is one only as a %s', (text, key) =>
    expect([isMachineValue(text), isMachineValue(text, key)]).toEqual([false, true]),
  );

  test('nearly every nanoid is one', () => {
    const letter = fc.noBias(fc.constantFrom(...'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-'));
    const ids = fc.sample(fc.array(letter, { minLength: 21, maxLength: 21 }), { seed: 1, numRuns: 1000 });
    expect(ids.filter((id) => isMachineValue(id.join(''))).length).toBeGreaterThan(990);
  });
});
