import { readFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { client } from '../support/server.ts';
import { startTranslating } from '../support/translating.ts';

const SAMPLE = readFileSync(new URL('../../fixtures/exchange/memory.tmx', import.meta.url), 'utf8');
const PAIRS = [
  'en es Open the <1>blue gate</1>. = Abra la <1>puerta añil</1>.',
  'en es Tea &amp; cake for 5 € = Té y tarta por 5 €',
  'en fr-FR Tea &amp; cake for 5 € = Thé et gâteau à 5 €',
];
const api = await startTranslating();

const newMemory = async () => `/projects/${(await api.ok('POST', '/projects', { locales: ['en', 'es'] }))._doc}/memory`;
const pairsIn = async (memory) =>
  (await api.ok('GET', memory)).rows
    .map(({ from, to, source, target }) => `${from} ${to} ${source} = ${target}`)
    .sort();

it.each([
  ['UTF-8', SAMPLE],
  ['UTF-16', iconv.encode(SAMPLE.replace('UTF-8', 'UTF-16'), 'utf16be', { addBOM: true })],
  ['a declared code page', iconv.encode(SAMPLE.replace('UTF-8', 'Windows-1252'), 'cp1252')],
  ['a code page that it does not declare', iconv.encode(SAMPLE, 'cp1252')],
])("reads a tool's file in %s, and fits its locales to the project's", async (_, file) => {
  const memory = await newMemory();
  const report = await api.ok('POST', `${memory}/tmx`, file);
  expect(report).toMatchObject({ imported: 3, refused: [] });
  expect(report.assumed).toContain("es-ES was taken for the project's es");
  expect(await pairsIn(memory)).toEqual(PAIRS);
});

it('answers sentences in place of the service, and keeps machine output from coming back as approved', async () => {
  await api.ok('PUT', '/projects/default', { locales: ['en', 'es'] });
  await api.ok('POST', '/projects/default/memory/tmx', SAMPLE);
  const node = await api.createMaster({ body: '<p>Open the <i>blue gate</i>. Go.</p>' });
  expect((await api.draft(node)).body).toBe('<p>Abra la <i>puerta añil</i>. GO.</p>');

  const { text } = await api.call('GET', '/projects/default/memory/tmx');
  const memory = await newMemory();
  expect(await api.ok('POST', `${memory}/tmx`, text)).toMatchObject({ imported: 3, skipped: 1 });
  expect(await pairsIn(memory)).toEqual(PAIRS);
  expect(await api.ok('POST', `${memory}/tmx?machine=true`, text)).toMatchObject({ imported: 4 });
});

it("serves masters in en and in en-US from a file in en-US, when the project's locales are only its targets", async () => {
  const newProject = async () => `/projects/${(await api.ok('POST', '/projects', { locales: ['es'] }))._doc}/memory`;
  const memory = await newProject();
  const report = await api.ok('POST', `${memory}/tmx`, SAMPLE);
  expect(report).toMatchObject({ imported: 3, refused: [] });
  expect(report.assumed).toContain("Pairs from en-US were also stored for en, as the project's locales have neither");
  expect(await pairsIn(memory)).toEqual([...PAIRS, ...PAIRS.map((pair) => pair.replace('en', 'en-US'))]);

  const exact = await newProject();
  await api.ok('POST', `${exact}/tmx?exactLocales=true`, SAMPLE);
  expect((await pairsIn(exact)).map((pair) => pair.split(' ')[0])).toEqual(['en-US', 'en-US', 'en-US']);
});

it('carries context, exact locales and characters that XML cannot hold', async () => {
  const entry = { from: 'en-GB', to: 'es', source: 'A\v<1/> "b"', target: '<1/> c\0d', context: 'A <menu>' };
  const [first, second] = [await newMemory(), await newMemory()];
  await api.ok('POST', first, { entries: [entry] });
  await api.ok('POST', `${second}/tmx`, (await api.call('GET', `${first}/tmx`)).text);
  expect((await api.ok('GET', second)).rows).toMatchObject([entry]);
});

it('refuses units one by one, and a broken file as a whole', async () => {
  const memory = await newMemory();
  expect(await api.refusal('POST', `${memory}/tmx`, SAMPLE.slice(0, -20))).toMatch(
    /^400 The file is not TMX: unclosed/,
  );
  expect(await api.refusal('GET', `${memory}/tmx?to=Spanish`)).toMatch(/^400/);
  expect(await pairsIn(memory)).toEqual([]);
  const { token } = await api.ok('POST', '/tokens', { name: 'spanish', role: 'translator', locales: ['es'] });
  expect(await client(api.url, token).ok('POST', `${memory}/tmx`, SAMPLE.replace('x="7"', 'x="8"'))).toMatchObject({
    imported: 1,
    refused: [
      { line: 6, message: expect.stringContaining('each token of the source') },
      { line: 10, message: expect.stringContaining('may not translate fr-FR') },
    ],
  });
});

const tmxOf = (units) =>
  `<tmx version="1.4"><header srclang="en"/><body>${units
    .map(
      (sides) =>
        `\n<tu>${sides.map((seg, at) => `<tuv xml:lang="${['en', 'es'][at]}"><seg>${seg}</seg></tuv>`).join('')}</tu>`,
    )
    .join('')}</body></tmx>`;

it('answers fields from units with placeholders, markup and several sentences', async () => {
  const units = [
    ['Signed in as %(user)s.', 'Has entrado como %(user)s.'],
    ['{name} sent {count} files', '{count} archivos de {name}'],
    ['The shop is shut. Come back on %s.', 'La tienda está cerrada. Vuelve el %s.'],
    ['Read &lt;b&gt;this&lt;/b&gt; page', 'Lee &lt;b&gt;esta&lt;/b&gt; página'],
    [
      'Hello <ph x="1"/>. Pay <bpt i="1"/>{sum}<ept i="1"/> now.',
      'Hola, <ph x="1"/>. Paga ya <bpt i="1"/>{sum}<ept i="1"/>.',
    ],
    [
      'Take <bpt i="1"/>one<ept i="1"/>. Leave <bpt i="2"/>two<ept i="2"/>.',
      'Toma <bpt i="1"/>uno<ept i="1"/>. Deja <bpt i="2"/>dos<ept i="2"/>.',
    ],
  ];
  const report = await api.ok('POST', '/projects/default/memory/tmx', tmxOf(units));
  expect(report).toEqual({ imported: 6, skipped: 0, refused: [], assumed: [] });
  const fields = [
    ...units.slice(0, 3),
    ['Come back on %s.', 'Vuelve el %s.'],
    ['Read <i>this</i> page', 'Lee <i>esta</i> página'],
    ['Hello {{user}}. Pay <b>{sum}</b> now.', 'Hola, {{user}}. Paga ya <b>{sum}</b>.'],
    ['Leave <b>two</b>.', 'Deja <b>dos</b>.'],
  ];
  const node = await api.createMaster({ texts: fields.map(([source]) => source) });
  expect((await api.draft(node)).texts).toEqual(fields.map(([, target]) => target));
  expect(api.google.sent).toEqual([]);
});

it('keeps a unit whole, and says so, when its parts cannot be paired', async () => {
  const units = [
    ['A {pet} of {owner}', 'El {animal} es de {persona}'],
    ['It rains. Stay in.', 'Llueve, así que quédate.'],
  ];
  const memory = await newMemory();
  expect(await api.ok('POST', `${memory}/tmx`, tmxOf(units))).toMatchObject({
    imported: 2,
    assumed: [expect.stringMatching(/stored whole.*: 2, the first on line 2$/)],
  });
  expect(await pairsIn(memory)).toEqual(units.map(([source, target]) => `en es ${source} = ${target}`));
});
