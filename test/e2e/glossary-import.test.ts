import { readFileSync } from 'node:fs';
import { strToU8, unzipSync, zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { startServer } from '../support/server.ts';

const fixture = (name) => readFileSync(new URL(`../../fixtures/exchange/${name}`, import.meta.url));
const api = await startServer();

/** Imports into a new project. `terms` are written `source-locale term = locale translation`. */
async function imported(path, file, locales = ['en', 'es']) {
  const glossary = `/projects/${(await api.ok('POST', '/projects', { locales }))._doc}/glossary`;
  const { status, body } = await api.call('POST', `${glossary}/${path}`, file);
  const { rows } = await api.ok('GET', glossary);
  const terms = rows.map((it) => `${it.sourceLocale ?? '*'} ${it.term} = ${it.locale} ${it.translation}`).sort();
  return { status, ...body, rows, terms };
}

describe('locales', () => {
  it.each([
    ['en-US,es-ES', '', ['en', 'es'], 'en a = es b'],
    ['en_us,es_es', '', ['es'], 'en a = es b'],
    ['English (United States),Spanish [es-ES]', '', ['en', 'es'], 'en a = es b'],
    ['English,Chinese (Traditional)', '', ['en', 'zh-TW'], 'en a = zh-Hant b'],
    ['en,zh-TW', '', ['zh', 'zh-Hant'], 'en a = zh-Hant b'],
    ['en-US,es-ES', '', ['en-US', 'es', 'es-ES'], 'en-US a = es-ES b'],
    ['en,es-ES', '', ['en', 'es-MX'], 'en a = es-ES b'],
    ['en,en-GB', '', ['en'], 'en a = en-GB b'],
    ['en-US,es-ES', '?exactLocales=true', ['en', 'es'], 'en-US a = es-ES b'],
    ['term,translation', '?locale=es-ES', ['es'], '* a = es-ES b'],
  ])('of the columns %s%s in a project of %o', async (header, query, locales, term) => {
    expect((await imported(`csv${query}`, `${header}\na,b`, locales)).terms).toEqual([term]);
  });

  it('stay apart when the file has two variants, and stay as they are in an export', async () => {
    expect(await imported('csv', 'en,es-ES,es-MX\ncar,coche,carro')).toMatchObject({
      terms: ['en car = es-ES coche', 'en car = es-MX carro'],
      assumed: [expect.stringContaining('no locale es-ES'), expect.stringContaining('no locale es-MX')],
    });
    const own = 'term,translation,locale,sourceLocale,caseSensitive,note\ncar,carro,es-MX';
    expect((await imported('csv', own)).terms).toEqual(['* car = es-MX carro']);
  });
});

describe('a file with no header', () => {
  it.each([
    ['', 'source,fuente,EN,ES\nit,lo,EN,ES', ['en it = es lo', 'en source = es fuente']],
    [
      '?locale=es',
      'chair\tsilla, alta\tOf a bar, high\ntable\tmesa, baja',
      ['* chair = es silla, alta', '* table = es mesa, baja'],
    ],
    ['?locale=es', 'chair;silla\nit;lo\nsource;fuente', ['* chair = es silla', '* it = es lo', '* source = es fuente']],
  ])('is read in full: %s %j', async (query, file, terms) => {
    const assumed = [expect.stringContaining('no header')];
    expect(await imported(`csv${query}`, file)).toMatchObject({ terms, refused: [], assumed });
  });

  it('is refused when nothing names its language', async () => {
    expect(await imported('csv', 'chair,silla\nit,lo\ntable,mesa')).toMatchObject({
      status: 400,
      message: expect.stringContaining('give their locale'),
      terms: [],
    });
  });
});

it('says when a term has several translations', async () => {
  expect(await imported('csv', 'en,es\nbank,banco\nbank,orilla')).toMatchObject({
    terms: ['en bank = es orilla'],
    assumed: [expect.stringContaining('"bank"')],
  });
});

describe('a workbook', () => {
  /** Written by XlsxWriter. */
  const WORKBOOK = fixture('glossary.xlsx');
  const withSheet = (xml) => zipSync({ ...unzipSync(WORKBOOK), 'xl/worksheets/sheet2.xml': strToU8(xml) });

  it('gives the terms of its visible sheets, with formatted text, formulas and numbers', async () => {
    const { terms, rows, refused, assumed } = await imported('xlsx', WORKBOOK);
    expect(terms).toEqual(['en 404 = es no encontrado', 'en blue heart = fr cœur bleu', 'en gate = es portón']);
    expect(rows.at(-1)).toMatchObject({ caseSensitive: true, note: 'Large &\noutdoors' });
    expect(refused).toEqual([{ line: 6, message: 'It has no translation (sheet "Terms")' }]);
    expect(assumed).toContain('The sheet "Read me" has no header, and was left out');
  });

  it('may have inline strings, phonetic guides and no cell addresses', async () => {
    const row = (...cells) => `<row>${cells.map((it) => `<c t="inlineStr"><is>${it}</is></c>`).join('')}</row>`;
    const rows = row('<t>en</t>', '<t>ja</t>') + row('<t>gate</t>', '<t>門</t><rPh><t>モン</t></rPh>');
    const file = withSheet(`<worksheet><sheetData>${rows}</sheetData></worksheet>`);
    expect((await imported('csv', file)).terms).toEqual(['en gate = ja 門']);
  });

  it('is refused when it is cut off, of another kind or too large', async () => {
    const huge = Buffer.from(zipSync(unzipSync(WORKBOOK), { level: 0 }));
    // The unpacked size in a file's entry of the archive's directory.
    huge.writeUInt32LE(2e9, huge.lastIndexOf('xl/worksheets/sheet2.xml') - 22);
    for (const [file, message] of [
      [WORKBOOK.subarray(0, 2000), /damaged or cut off/],
      [withSheet('<worksheet><sheetData>'), /unclosed/],
      [zipSync({ 'content.xml': strToU8('<a/>') }), /no whole xlsx workbook/],
      [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /old xls file or has a password/],
      [huge, /more than 50 MB/],
    ])
      expect(await imported('xlsx', file)).toMatchObject({ message: expect.stringMatching(message), terms: [] });
  });
});

describe('a termbase', () => {
  const TBX = String(fixture('glossary.tbx'));
  const TBX_2019 = TBX.replaceAll('martif', 'tbx')
    .replaceAll('termEntry', 'conceptEntry')
    .replaceAll('langSet', 'langSec')
    .replace(/<(\/?)n?tig>/g, '<$1termSec>')
    .replace(/<\/?termGrp>/g, '')
    .replace(/<(termNote|descrip) type="(\w+)">([^<]*)<\/\1>/g, '<basic:$2>$3</basic:$2>');

  it.each([
    ['of 2008', TBX],
    ['of 2019', TBX_2019],
    ['in UTF-16', iconv.encode(TBX.replace('UTF-8', 'UTF-16'), 'utf16be', { addBOM: true })],
  ])('%s gives each source term its preferred translation', async (_, file) => {
    expect(await imported('tbx', file)).toMatchObject({
      terms: ['en gate = es portón', 'en gateway = es portón'],
      rows: Array(2).fill({ note: 'Large, and outdoors' }),
      refused: [{ line: 18, message: 'It has no translation that may be used' }],
    });
  });

  it('can be read from its other language', async () => {
    const { terms } = await imported('tbx?sourceLocale=es', TBX);
    expect(terms).toEqual(['es carreta = en cart', 'es portón = en gate', 'es verja = en gate']);
  });

  it('is refused when it is cut off, or is other XML', async () => {
    for (const file of [TBX.slice(0, -30), fixture('memory.tmx')])
      expect(await imported('tbx', file)).toMatchObject({ message: expect.stringContaining('not TBX'), terms: [] });
  });
});
