import { parse } from '@formatjs/icu-messageformat-parser';
import { expect, test } from 'vitest';
import { segmentsOf, spliced, translated } from './support.ts';

const FILES = 'You have {n, plural, =0 {no files} one {# file} other {# files}}.';

test('Polish gains few and many, each from an example number', async () => {
  expect(await segmentsOf(FILES, 'icu', { to: 'pl' })).toEqual(
    ['no files', '1 file', '3 files', '5 files', '2.5 files'].map((files) => `You have ${files}.`),
  );
  const replies = ['Brak plików.', 'Masz 1 plik.', 'Masz 3 pliki.', 'Masz 5 plików.', 'Masz 2,5 pliku.'];
  expect(await translated(FILES, 'icu', replies, { to: 'pl' })).toBe(
    '{n, plural, =0 {Brak plików.} one {Masz # plik.} few {Masz # pliki.} many {Masz # plików.} other {Masz # pliku.}}',
  );
});

test.each(['ar', 'cy', 'fr', 'ja', 'ru', 'sl'])('%s gets exactly its categories', async (to) => {
  for (const [keyword, type] of [
    ['plural', 'cardinal'],
    ['selectordinal', 'ordinal'],
  ]) {
    const [{ options }] = parse(
      await translated(`{n, ${keyword}, one {# cat} other {# cats}}`, 'icu', undefined, { to }),
    );
    expect(Object.keys(options).sort()).toEqual(
      new Intl.PluralRules(to, { type }).resolvedOptions().pluralCategories.sort(),
    );
  }
});

test('Russian one, which is for 21 too, is not made from a branch without the number', async () => {
  expect((await segmentsOf('{n, plural, one {One file} other {{n} files}}', 'icu', { to: 'ru' }))[0]).toBe('21 files');
});

test('a number may be spelled out only in a branch for that number alone, and may come in any script', async () => {
  const message = '{n, plural, one {# day} other {# days}}';
  expect(await spliced(message, 'icu', ['ein Tag', 'fünf Tage'], { to: 'de' })).toEqual({
    value: '{n, plural, one {ein Tag} other {# days}}',
    refused: [1],
  });
  expect(await translated(message, 'icu', ['१ दिन', '५ दिन'], { to: 'hi' })).toBe(
    '{n, plural, one {# दिन} other {# दिन}}',
  );
});

test('a number of the text is not taken for the count', async () => {
  expect(await translated('{n, plural, other {5 stars from # guests}}', 'icu', undefined, { to: 'ja' })).toBe(
    '{n, plural, other {5 STARS FROM # GUESTS}}',
  );
});

test('two counts in a sentence keep their variables when they change places', async () => {
  const message = 'Hi. {a, plural, other {# cats}} in {b, plural, other {# hats}}';
  expect(await segmentsOf(message, 'icu', { to: 'ja' })).toEqual(['Hi.', '5 cats in 3 hats']);
  expect(await translated(message, 'icu', ['やあ。', '3帽に5猫'], { to: 'ja' })).toBe(
    'やあ。 {a, plural, other {{b, plural, other {#帽に{a, number}猫}}}}',
  );
});

test('a sentence with too many variants keeps its choices in place', async () => {
  const message = Array.from({ length: 20 }, (_, at) => `{v${at}, select, a {yes} other {no}}`).join(' or ');
  expect(await translated(message, 'icu')).toBe(message.replace(/yes|no| or /g, (word) => word.toUpperCase()));
});

test.each(["l'eau", "'{a}' # '' <b> a<b '", "{'}'"])('%s stays text', async (reply) => {
  const result = await translated(
    '{n, plural, other {Word{x}}}',
    'icu',
    [`${reply.replaceAll('<', '&lt;').replaceAll('>', '&gt;')}<1/>`],
    { to: 'ja' },
  );
  expect(parse(result)[0].options.other.value.map(({ value }) => value)).toEqual([reply, 'x']);
});

test('arguments of every type stay as they are spelled', async () => {
  const message = (word) => `${word} {n, spellout}, {user.name}, { p , number, ::currency/EUR} '{'x'}'`;
  expect(await translated(message('Pay'), 'icu')).toBe(message('PAY'));
});

test('a broken or endlessly nested message is refused, naming the cause', async () => {
  await expect(segmentsOf('Hi {n, plural, one {a}}', 'icu')).rejects.toThrow(
    /missing other clause at line 1, column \d+/,
  );
  await expect(
    segmentsOf(`${'{a, select, other {'.repeat(10_000)}x${'}}'.repeat(10_000)}`, 'icu'),
  ).rejects.toMatchObject({ code: 'invalid' });
});
