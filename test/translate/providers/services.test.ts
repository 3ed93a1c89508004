import { describe, expect, test } from 'vitest';
import { azureBaseUrl } from '../../../src/translate/providers/azure.ts';
import { builtInProviders } from '../../../src/translate/providers/index.ts';
import { startAws } from '../../support/services/aws.ts';
import { startAzure } from '../../support/services/azure.ts';
import { startDeepl } from '../../support/services/deepl.ts';
import { startGoogle } from '../../support/services/google.ts';
import { startLibreTranslate } from '../../support/services/libretranslate.ts';
import { startYandex } from '../../support/services/yandex.ts';
import { connect, faultOf, translateHtml } from './support.ts';

const SERVICES = [startAws, startAzure, startGoogle, startDeepl, startYandex, startLibreTranslate];

/** The code that each of `SERVICES` gets for a target. A dash is a refusal. */
const TARGETS = {
  en: 'en en en en-US en en',
  'en-AU': 'en en en en-GB en en',
  zh: 'zh zh-Hans zh-CN zh-HANS zh zh',
  'zh-Hans-HK': 'zh zh-Hans zh-CN zh-HANS zh zh',
  'zh-TW': 'zh-TW zh-Hant zh-TW zh-HANT - zt',
  'zh-HK': 'zh-TW zh-Hant zh-TW zh-HANT - zt',
  'pt-BR': 'pt pt pt pt-BR pt-BR pb',
  'pt-AO': 'pt-PT pt-pt pt-PT pt-PT pt pt',
  'es-MX': 'es-MX es es es-419 es es',
  'es-ES': 'es es es es es es',
  'fr-CA': 'fr-CA fr-ca fr-CA fr-CA fr fr',
  'de-CH': 'de de de de-CH de de',
  nb: 'no nb no nb no nb',
  no: 'no nb no nb no nb',
  sr: 'sr sr-Cyrl sr sr sr sr',
  'sr-Latn': '- sr-Latn - - sr-Latn -',
  fil: 'tl fil tl tl tl tl',
  'fa-AF': 'fa-AF prs fa prs fa fa',
  mn: 'mn mn-Cyrl mn mn mn mn',
  kok: 'kok kok gom gom kok kok',
  'mni-Mtei': '- - mni-Mtei - - -',
  'uz-Cyrl': '- - - - uzbcyr -',
  'kk-Latn': '- - - - kazlat -',
  ku: 'ku kmr ku kmr ku ku',
  ckb: 'ckb ku ckb ckb ckb ckb',
};

describe.each(SERVICES.map((start, column) => [start.name.slice('start'.length), start, column]))(
  '%s',
  (_, start, column) => {
    test('gets its own language codes', async () => {
      const { service, translate } = await connect(start);
      for (const [to, codes] of Object.entries(TARGETS)) {
        const code = await translate(['a'], { from: 'it', to }).then(
          () => service.calls.at(-1).to.toLowerCase(),
          (error) => (error.fault === 'language' ? '-' : error),
        );
        expect(code, to).toBe(codes.split(' ')[column].toLowerCase());
      }
    });

    test('is not asked to translate within what it knows as one language, or an empty text', async () => {
      const { service, translate } = await connect(start);
      expect(await translate(['Guten Tag'], { from: 'de', to: 'de-AT' })).toEqual({ texts: ['Guten Tag'] });
      expect(await translate([''])).toEqual({ texts: [''] });
      expect(service.attempts).toBe(0);
    });
  },
);

test.each([
  [startGoogle, { data: { translations: [{ translatedText: 'A' }] } }],
  [startGoogle, { data: { translations: [null, null] } }],
  [startAzure, { value: [{ translations: [{ text: 'A' }] }] }],
  [startDeepl, { translations: [{ text: 'A', detected_source_language: 'EN' }] }],
  [startYandex, { translations: [{ text: 'A' }, {}] }],
  [startLibreTranslate, { translatedText: ['A', 'B', 'C'] }],
])('%o: a reply without one text for each is not used', async (start, body) => {
  const { service, translate } = await connect(start);
  service.fail(200, { body });
  expect(await faultOf(translate(['a', 'b']))).toMatchObject({ fault: 'passing' });
});

test('aws signs for its region, and passes formality on', async () => {
  const { service, translate } = await connect(startAws);
  await translate(['a']);
  await translate(['a'], { formality: 'informal' });
  expect(service.calls[0].headers.authorization).toContain('/eu-west-1/translate/');
  expect(service.calls.map((call) => call.body.Settings)).toEqual([undefined, { Formality: 'INFORMAL' }]);
});

test.each([undefined, 'westeurope'])('azure asks for HTML, with the region header %s', async (region) => {
  const { service, translate } = await connect(startAzure, { region });
  await translate(['a']);
  expect(service.calls[0].headers['ocp-apim-subscription-region']).toBe(region);
  expect(service.calls[0].body.inputs[0].textType).toBe('Html');
});

test("azure finds the API under a resource's own address", () => {
  const resource = 'https://example.cognitiveservices.azure.com';
  expect(azureBaseUrl(`${resource}/`)).toBe(`${resource}/translator/text`);
  expect(azureBaseUrl(`${resource}/translator/text`)).toBe(`${resource}/translator/text`);
});

test('google asks for HTML even when the first text has none, and keeps the key out of the URL', async () => {
  const { service, translate } = await connect(startGoogle);
  await translate(['plain', '<b id=1>bold</b>']);
  expect(service.calls[0].body.format).toBe('html');
  expect(service.calls[0].url.search).toBe('');
});

test('deepl gets a bare source language, tag handling v2 and formality as a preference', async () => {
  const { service, translate } = await connect(startDeepl);
  expect(await translate(['a', '', 'b'], { from: 'pt-PT', formality: 'formal' })).toEqual({ texts: ['A', '', 'B'] });
  const [{ body, headers }] = service.calls;
  expect(body).toMatchObject({
    source_lang: 'pt',
    tag_handling: 'html',
    tag_handling_version: 'v2',
    formality: 'prefer_more',
  });
  expect(headers['user-agent']).not.toContain(process.versions.node);
});

test('yandex asks for HTML in its folder, and cannot change the script of Chinese', async () => {
  const { service, translate } = await connect(startYandex, { folderId: 'b1g' });
  await translate(['a']);
  expect(service.calls[0].body).toMatchObject({ format: 'HTML', folderId: 'b1g' });
  expect(await faultOf(translate(['書'], { from: 'zh-TW', to: 'zh' }))).toMatchObject({ fault: 'language' });
});

test('libretranslate works without a key, and text about tags stays text', async () => {
  const { service, translate } = await connect(startLibreTranslate, { apiKey: undefined });
  const source = '<b id="1">Use</b> &lt;b&gt;x&lt;/b&gt;<img id="2"/> for &amp;amp; if 1 &lt; 2';
  expect(await translate([source], { to: 'nl' })).toEqual({ texts: [source] });
  expect(service.calls[0].body).not.toHaveProperty('api_key');
});

test('libretranslate does not pick the hosted service for a config without a key', () => {
  expect(() => builtInProviders.libretranslate.create({})).toThrow(/needs the endpoint/);
});

test.each([
  ['en', 'en-GB'],
  ['pt', 'pt-PT'],
  ['de', 'de-CH'],
])('deepl is not paid for a copy from %s to %s', async (from, to) => {
  const { service, translate } = await connect(startDeepl);
  expect(await translate(['Color'], { from, to })).toEqual({ texts: ['Color'] });
  expect(service.attempts).toBe(0);
  await translate(['书'], { from: 'zh', to: 'zh-TW' });
  expect(service.attempts).toBe(1);
});

test('spaces that deepl drops beside tags and glossary terms come back', async () => {
  const { service, provider } = await connect(startDeepl);
  service.dropsSpaces = true;
  const terms = [{ term: 'cart', translation: 'carrito', locale: 'es' }];
  const { value } = await translateHtml(provider, '<p>Put a <i>film</i> in the cart now.</p>', terms);
  expect(value).toBe('<p>PUT A <i>FILM</i> IN THE carrito NOW.</p>');
});

describe('libretranslate', () => {
  test.each([
    ['You have {count} new messages', { 'You have 731 new messages': 'Hay 731 nuevos' }, 'Hay {count} nuevos'],
    [
      '{a} {b} of 731 for<br>you',
      { '732 733 of 731 for 734 you': '733 732 de 731 a 734 ti' },
      '{b} {a} de 731 a<br>ti',
    ],
    ['The <b>red</b> car', { 'The red car': 'El coche rojo', red: 'Rojo.' }, 'El coche <b>rojo</b>'],
    [
      'See <a href="/">the <i>red</i> {x}</a> now',
      { 'See the red 731 now': 'Ya ve el 731 rojo', 'the red 731': 'el 731 rojo', red: 'rojo' },
      'Ya ve <a href="/">el {x} <i>rojo</i></a>',
    ],
    ['The <b>red</b> door', { 'The red door': 'La puerta roja', red: 'rojo' }, 'THE <b>rojo</b> DOOR'],
    ['A <b>red</b> red', { 'A red red': 'Un rojo rojo', red: 'rojo' }, 'A <b>rojo</b> rojo'],
    ['You have {count} left', { 'You have 731 left': 'Te quedan muchos' }, 'YOU HAVE {count} LEFT'],
  ])('gets %s whole, and in pieces only if its tags have no certain place', async (source, replies, expected) => {
    const { service, provider } = await connect(startLibreTranslate);
    for (const [text, reply] of Object.entries(replies)) service.replace(text, reply);
    expect((await translateHtml(provider, `<p>${source}</p>`)).value).toBe(`<p>${expected}</p>`);
    expect(service.calls[0].texts).toEqual(Object.keys(replies));
  });
});
