import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { startServer } from '../support/server.ts';

const SAMPLE = readFileSync(new URL('../../fixtures/exchange/glossary.csv', import.meta.url), 'utf8');
const TERMS = [
  { term: 'Dragoman', caseSensitive: true, note: 'The product’s name' },
  { term: 'gate', translation: 'portón', locale: 'es', note: 'Large, and outdoors' },
  { term: 'heart', translation: 'cœur', locale: 'fr', caseSensitive: false },
];
const api = await startServer();

const newGlossary = async () => `/projects/${(await api.ok('POST', '/projects', {}))._doc}/glossary`;
const termsIn = async (glossary) => (await api.ok('GET', glossary)).rows.map(({ _doc, ...term }) => term);
const withDelimiter = (delimiter) => SAMPLE.replace(/,(?! )/g, delimiter);

async function imported(file, query = '') {
  const glossary = await newGlossary();
  return { ...(await api.ok('POST', `${glossary}/csv${query}`, file)), terms: await termsIn(glossary) };
}

it.each([
  ['commas', SAMPLE],
  ['a byte-order mark and a sep line', `\ufeffsep=;\r\n${withDelimiter(';').replaceAll('\n', '\r\n')}`],
  ['tabs in UTF-16', iconv.encode(withDelimiter('\t'), 'utf16le', { addBOM: true })],
  ['a title and empty rows', `Terms;;;;\n;;;;\n${withDelimiter(';').replaceAll('\n', '\n\n;;;;\n')}`],
  ['padded cells in a code fence', `\`\`\`csv\n${withDelimiter(' , ').replaceAll('\n', ' \n')}\`\`\`\n`],
  ['other letter case', SAMPLE.replace(/^.*|,es|true/g, (it) => it.toUpperCase().replace('CASE', ' Case '))],
])('reads a file with %s', async (_, file) => {
  expect(await imported(file)).toEqual({ created: 3, updated: 0, refused: [], assumed: [], terms: TERMS });
});

it('takes a code page from the languages, says so, and asks when they disagree', async () => {
  expect(await imported(iconv.encode(SAMPLE, 'cp1252'))).toMatchObject({
    terms: TERMS,
    assumed: [expect.stringContaining('read as windows-1252')],
  });
  expect((await imported(iconv.encode('en;ru\ngate;ворота', 'cp1251'))).terms[0].translation).toBe('ворота');
  const mixed = iconv.encode('EN;PL;DE\nyellow;żółty;gelb', 'cp1250');
  expect(await api.refusal('POST', `${await newGlossary()}/csv`, mixed)).toMatch(
    /could be windows-1250 or windows-1252/,
  );
  const { terms, assumed } = await imported(mixed, '?encoding=windows-1250');
  expect(terms).toContainEqual({ term: 'yellow', translation: 'żółty', sourceLocale: 'en', locale: 'pl' });
  expect([terms.length, assumed]).toEqual([2, []]);
});

it('exports no formula, and reads every cell back as it was', async () => {
  const cells = ['=1+1', '+a', '-b', '@c', "'=d", "'e", 'f;"g", h'];
  const entries = cells.map((term) => ({ term, translation: term, locale: 'es', note: ` ${term}\n\t${term} ` }));
  const glossary = await newGlossary();
  await api.ok('POST', `${glossary}/bulk`, { entries });
  const { bytes } = await api.call('GET', `${glossary}/csv`);
  expect(
    parse(bytes, { bom: true })
      .flat()
      .filter((cell) => /^\s*[=+\-@]/.test(cell)),
  ).toEqual([]);
  expect((await imported(bytes)).terms).toEqual(await termsIn(glossary));
});

it('reports each row that it refuses, and takes the others', async () => {
  const file = 'Source,Target,Language,Owner\na,b,Spanish\n,c\nd,e\nf,g,es,h,i';
  expect(await imported(file, '?locale=DE')).toMatchObject({
    terms: [{ term: 'd', translation: 'e', locale: 'de' }],
    refused: [
      { line: 2, message: expect.stringContaining('"Spanish"') },
      { line: 3, message: 'It has no term' },
      { line: 5, message: 'It has more cells than the header' },
    ],
    assumed: [expect.stringContaining('"Owner"')],
  });
  const csv = `${await newGlossary()}/csv`;
  const damaged = Buffer.concat([Buffer.from(SAMPLE), Buffer.from('café', 'latin1')]);
  expect(await api.refusal('POST', csv, damaged)).toMatch(/^400 Line 5 is not utf-8/);
  expect(await api.refusal('POST', csv, 'gate,portón')).toMatch(/^400 The file has no header row/);
  expect(await api.refusal('POST', csv, 'term,note\n"a,b')).toMatch(/^400 The file is not CSV/);
});
