// biome-ignore-all lint/suspicious/noTemplateCurlyInString: `${name}` is a style of placeholder
import { createServer } from 'node:http';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import * as page from '../../src/runtime/index.ts';
import { createI18n, detectLocale } from '../../src/runtime/index.ts';
import { escapeLiteral } from '../../src/translate/formats/icu/syntax.ts';

const format = async (locale, message, params) =>
  (await createI18n({ locale, translations: { [locale]: { key: message } } })).i18n('key', params);

const FILES = '{n, plural, =0 {brak} one {# plik} few {# pliki} many {# plików} other {# pliku}}';

test.each([
  [
    'en',
    '{a}, {{b}}, {{ c }}, ${d}, {{user.name}}',
    { a: 1, b: 2, c: 0, d: 4, user: { name: 'Ann' } },
    '1, 2, 0, 4, Ann',
  ],
  ['en', '{a} {b}', { a: '{b} $& <i>', b: "''" }, "{b} $& <i> ''"],
  ['en', '{missing} {{constructor}} ${toString} [{none}]', { none: null }, '{missing} {{constructor}} ${toString} []'],
  ['en', 'Only ${{price}}, in {year}', { price: 5, year: 2030 }, 'Only $5, in 2030'],
  ['en', '<i>Please</i> be <b>careful<b>! { a: 1 } }', {}, '<i>Please</i> be <b>careful<b>! { a: 1 } }'],
  ['en', 'Be <b>very <i>{x}</i></b>', { x: 'calm', b: (text) => `*${text}*` }, 'Be *very <i>calm</i>*'],
  ['fr', "l'{a}, l''{a}, '{a}', '{'a'}'", { a: 'eau' }, "l'eau, l'eau, 'eau', {a}"],
  ['en', "Two '' and it's {{a}}", { a: 1 }, "Two '' and it's 1"],
  ['pl', FILES, { n: 0 }, 'brak'],
  ['pl', FILES, { n: 22 }, '22 pliki'],
  ['pl', FILES, { n: '5' }, '5 plików'],
  ['pl', FILES, { n: 1.5 }, '1,5 pliku'],
  ['en', '{n, selectordinal, one {#st} two {#nd} few {#rd} other {#th}}', { n: 23 }, '23rd'],
  ['en', '{n, plural, offset:1 =1 {{a}} one {{a} and # other} other {x}}', { n: 2, a: 'Ann' }, 'Ann and 1 other'],
  ['en', "{g, select, f {{n, plural, other {her '#'# ${p}}}} other {#}}", { g: 'f', n: 2, p: 3 }, 'her #2 $3'],
  ['en', '{n, plural, one {broken', { n: 1 }, '{n, plural, one {broken'],
  ['de', '{n, number} {n, number, integer} {p, number, percent}', { n: 1234.5, p: 0.4 }, '1.234,5 1.235 40\u00a0%'],
  ['en', '{n, number, ::currency/EUR} {n, number, ::.000}', { n: 2.5 }, '€2.50 2.500'],
  ['pt_BR', '{d, date, long}', { d: '2030-03-01' }, '1 de março de 2030'],
])('%s: %s', async (locale, message, params, expected) => {
  expect(await format(locale, message, params)).toBe(expected);
});

test('any text that the translator escapes reads back as it was', async () => {
  const { i18n } = await createI18n({ translations: {} });
  const texts = fc.string({ unit: fc.constantFrom(..."a '{}#<>$/") });
  fc.assert(
    fc.property(texts, (text) => {
      expect(i18n(`{n, plural, other {${escapeLiteral(text, true)}}}`, { n: 1, a: 'x' })).toBe(text);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('keys are flat, nested or in a namespace, and fall back on the language, the source and themselves', async () => {
  const translations = {
    en: { a: 'A', b: 'B', c: 'C', seats_one: '{{count}} seat', seats_other: '{{count}} seats' },
    ru: {
      b: 'Б',
      c: '',
      'x.y': { z: 'Z' },
      common: { Save: 'Сохранить' },
      cats: { one: 'кот', few: 'кота', other: '?' },
    },
    'ru-BY': { a: 'А' },
  };
  const { i18n } = await createI18n({ translations, locale: 'ru_by' });
  const keys = ['a', 'b', 'c', 'x.y.z', 'common:Save', 'Save', 'common', 'constructor'];
  expect(keys.map((key) => i18n(key))).toEqual(['А', 'Б', 'C', 'Z', 'Сохранить', 'Сохранить', 'common', 'constructor']);
  expect([i18n('cats', { count: 3 }), i18n('seats', { count: 21 })]).toEqual(['кота', '21 seats']);
  expect([i18n('k', 'Hi {a}', { a: 1 }), i18n('k', { defaultValue: 'Hi' }), i18n`b`]).toEqual(['Hi 1', 'Hi', 'Б']);
});

test.each([
  [['fi', 'es-MX'], 'es'],
  [['pt-PT'], 'pt_BR'],
  [['zh-TW'], 'zh-Hant'],
  [['zh-CN'], 'zh'],
  ['en;q=0.5, es;q=0, *, ZH-hk;q=0.9', 'zh-Hant'],
  ['../etc, __proto__', undefined],
  [undefined, undefined],
])('detects %j as %s', (preferred, expected) => {
  expect(detectLocale(['en', 'es', 'pt_BR', 'zh', 'zh-Hant'], preferred)).toBe(expected);
});

test('a locale loads once and when wanted, the last choice wins, and a failure changes nothing', async () => {
  let arrive: (messages: object) => void;
  const es = vi.fn(() => new Promise((resolve) => (arrive = resolve)));
  const fr = vi
    .fn()
    .mockRejectedValueOnce(new Error('offline'))
    .mockResolvedValue({ default: { Hi: 'Salut' } });
  const app = await createI18n({ translations: { es, fr, de: { Hi: 'Hallo' } } });
  const seen = [];
  app.onLanguageChange(() => seen.push(app.i18n('Hi')));
  expect(es).not.toHaveBeenCalled();
  const slow = app.setLanguage('es');
  await app.setLanguage('de');
  arrive({ Hi: 'Hola' });
  await slow;
  await expect(app.setLanguage('fr')).rejects.toThrow('offline');
  await expect(app.setLanguage('no such')).rejects.toThrow('not a locale');
  expect(app.getLanguageCode()).toBe('de');
  await app.setLanguage('fr');
  await app.setLanguage('es');
  expect([...new Set(seen)]).toEqual(['Hallo', 'Salut', 'Hola']);
  expect(es).toHaveBeenCalledOnce();
  expect(await app.getSupportedLanguages()).toEqual({ English: 'en', Español: 'es', Français: 'fr', Deutsch: 'de' });
});

test('without translations, the files are fetched from the site', async () => {
  const files = { '/l/languages.json': { French: 'fr', German: 'de' }, '/l/fr.json': { greet: 'Salut ${name}' } };
  const server = createServer(({ url }, response) =>
    response.writeHead(files[url] ? 200 : 404).end(`\ufeff${JSON.stringify(files[url])}`),
  );
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close().closeAllConnections());
  await page.configure({ baseUrl: `http://127.0.0.1:${server.address().port}/l` });
  expect([page.getLanguageCode(), await page.getSupportedLanguages()]).toEqual(['en', { French: 'fr', German: 'de' }]);
  await page.setLanguage('fr');
  await expect(page.setLanguage('de')).rejects.toThrow('/l/de.json: not found');
  expect(page.i18n('greet', { name: 'Ann' })).toBe('Salut Ann');
});
