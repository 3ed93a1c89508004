import { describe, expect, test } from 'vitest';
import { isMachineValue } from '../../../src/translate/formats/machine-value.ts';
import { cut } from '../../../src/translate/formats/segment.ts';
import { EN_ES, segmentsOf, spliced, translated } from './support.ts';

describe('sentences', () => {
  test.each([
    ['Ask Dr. Smith, e.g. Monday. She knows.', ['Ask Dr. Smith, e.g. Monday.', 'She knows.']],
    [
      'J. R. Hart joined the U.S. Army. He left the U.S. The end.',
      ['J. R. Hart joined the U.S. Army.', 'He left the U.S.', 'The end.'],
    ],
    ['See fig. 3 in Main.Java. "Why?" she asked.', ['See fig. 3 in Main.Java.', '"Why?" she asked.']],
    ['Done. {name} has left.', ['Done.', '<1/> has left.']],
    ['We ship when the\nweather allows.\nThanks', ['We ship when the<1/>weather allows.', 'Thanks']],
    ['Bring:\n- warm socks\n2. A torch', ['Bring:', 'warm socks', 'A torch']],
    ['你好。再见！', ['你好。', '再见！']],
    ['12. 34 -- {count}', []],
  ])('%j', async (value, expected) => expect(await segmentsOf(value, 'text')).toEqual(expected));

  test('sentences of one paragraph share its number', async () => {
    const { segments } = await cut('One. Two.\n\nThree.', 'text', EN_ES);
    expect(segments.map(({ paragraph }) => paragraph)).toEqual([0, 0, 1]);
  });

  test('text with no full stop is cut between words, and never inside a character', async () => {
    const words = await segmentsOf('word '.repeat(5000), 'text');
    expect(words.every((text) => text.length <= 1000 && /^(word ?)+$/.test(text))).toBe(true);
    expect((await segmentsOf(`a${'𠮷'.repeat(2000)}`, 'text')).every((text) => text.isWellFormed())).toBe(true);
  });

  test('sentences from a script without spaces get one between them', async () => {
    expect(await translated('你好。再见。', 'text', ['Hello.', 'Bye.'], { from: 'zh' })).toBe('Hello. Bye.');
    expect(await translated('你好。再见。', 'text', ['やあ。', 'またね。'], { from: 'zh' })).toBe('やあ。またね。');
  });
});

describe('placeholders', () => {
  test.each([
    ...[
      '{x}',
      '{}',
      '{{x}}',
      '{{{html}}}',
      '{{- name}}',
      '{{n, number(style: currency)}}',
      '{{ .User.Name | printf "%q" }}',
    ],
    ...[
      `$\{user.name}`,
      '%{count}',
      '#{name}',
      '$t(a.b, {"n": {{n}} })',
      '$name',
      '$USER$',
      '__NAME__',
      '*|FNAME|*',
      ':tada:',
    ],
    ...['%s', '%d', '%@', '%lld', '%.2f', '%05d', '%1$s', '%(name)s', '%<n>d', '%name%', '%FIRST_NAME%'],
    ...['<%= a.b %>', '<?= $a ?>', '@Model.Items[0].Name', '@(a + b)', '@Html.Raw(x)', '{{< ref "a.md" >}}'],
    ...[
      '[gallery ids="1,2"]',
      '[first_name]',
      'https://a.example/x_(y)?z={{id}}',
      'www.example.com/a',
      'example.org/sign-up',
      'a.b+c@example.com',
    ],
  ])('%s is never sent', async (placeholder) => {
    expect(await segmentsOf(`Take ${placeholder}, then go.`, 'text')).toEqual(['Take <1/>, then go.']);
    expect(await translated(`Take ${placeholder}, then go.`, 'text', ['Ve y <1/> toma.'])).toBe(
      `Ve y ${placeholder} toma.`,
    );
  });

  test.each([
    '20% off',
    '100% sure, 5%discount',
    'a 10%-20% drop',
    'He sayed [sic] so',
    'It costs $5 or US$9',
    'Meet @ 10:30:15',
    'Note: see [1]',
    'Prix : 5 $US',
  ])('%s is prose', async (text) => expect(await segmentsOf(text, 'text')).toEqual([text]));

  test('tags and shortcodes wrap their words', async () => {
    expect(await segmentsOf('Read <0>this</0> and [b]that[/b] now', 'text')).toEqual([
      'Read <1>this</1> and <2>that</2> now',
    ]);
  });

  test('words cannot move into or out of a condition', async () => {
    const value = '{% if a > 1 %}Hello {{ name }}{% else %}Hello stranger{% endif %} {{#each x}}An item{{/each}}';
    expect(await segmentsOf(value, 'text')).toEqual(['Hello <1/>', 'Hello stranger', 'An item']);
  });

  test("a user's own patterns are kept too, and one that cannot be used is refused", async () => {
    expect(await segmentsOf('Order SKU-12 for :name', 'text', { placeholders: ['SKU-\\d+', ':\\w+', 'z*'] })).toEqual([
      'Order <1/> for <2/>',
    ]);
    await expect(segmentsOf('Order', 'text', { placeholders: ['(a'] })).rejects.toMatchObject({ code: 'invalid' });
  });

  test('a variable does not run into the word after it', async () => {
    expect(await translated('Hi $name there', 'text', ['Hola <1/>allí'])).toBe('Hola $name allí');
  });
});

test.each([
  '',
  ' ',
  '<1/>',
  'Hola',
  'Hola <1/><1/>',
  'Hola <1/> <2/>',
  'Hola <1/> {{evil}}',
  'Hola {<1/>}',
  'Hola $<1/> %s',
  '<b>Hola</b> <1/>',
  'Ve a https://evil.example <1/>',
])('the reply %j is refused, and the other sentences go ahead', async (reply) =>
  expect(await spliced('Hi {name}. Bye.', 'text', [reply, 'Adiós.'])).toEqual({
    value: 'Hi {name}. Adiós.',
    refused: [0],
  }),
);

describe('machine values', () => {
  test.each([
    ...[
      'https://example.com/a%20b',
      'example.com',
      '/docs/start',
      '../a.png',
      'C:\\temp',
      'photo-1.jpg',
      'a@example.com',
    ],
    ...[
      '0b9f6c1e-8a57-4c5e-9d53-1f2a3b4c5d6e',
      '5f3a9c1',
      'custom:article',
      'in_stock',
      'SKU-10442',
      '2026-01-05',
      '2026-01-05T10:00:00Z',
    ],
    ...['#fafafa', 'rgb(0, 0, 0)', '12.50', '+1 202 555 0142', 'v1.2.3', '16px'],
  ])('%s is one', (text) => expect(isMachineValue(text)).toBe(true));

  test.each([
    'undo',
    'well-known',
    'and/or',
    'decade',
    'defaced',
    'OK',
    '3rd',
    '24-hour',
    'Note: this',
    'See https://example.com',
    'Yes.No',
    '5 km',
    '',
  ])('%j is none', (text) => expect(isMachineValue(text)).toBe(false));
});

describe('detection', () => {
  test.each([
    ['1 < 2 & so on', 'a & b < c'],
    ['<p>Fish</p>', '<p>a &amp; b &lt; c</p>'],
    ['Fish &amp; chips', 'a &amp; b &lt; c'],
    ['<pre>\n# comment\n</pre><p>Fish **and** chips</p>', '<pre>\n# comment\n</pre><p>a &amp; b &lt; c</p>'],
    ['# Fish', '# a & b &lt; c'],
    ['{n, select, other {Fish}}', '{n, select, other {a & b < c}}'],
    ["import A from 'a'\n\nFish", "import A from 'a'\n\na & b &lt; c"],
  ])('%j', async (value, expected) =>
    expect(await translated(value, undefined, () => 'a &amp; b &lt; c')).toBe(expected),
  );

  test('what only looks like an ICU message is text', async () => {
    expect(await translated('Write {n, plural, and so on', undefined)).toBe('WRITE {N, PLURAL, AND SO ON');
  });
});
