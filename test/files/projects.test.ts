import { createInstance } from 'i18next';
import { describe, expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { writeConfig } from '../../src/files/init.ts';
import { fingerprint } from '../../src/files/lock.ts';
import { ProjectFolder } from '../../src/files/project-folder.ts';
import { keysOf, project, translated } from './support.ts';

const YAML = { files: ['[locale].yml'] };
const POLISH = { one: '%{count} miejsce', few: '%{count} miejsca', many: '%{count} miejsc', other: '%{count} miejsca' };

describe("people's work", () => {
  test('a space is a translation, and so is an empty separator', async () => {
    const es = { of: ' ', a: { delimiter: '\u00a0' }, b: { delimiter: '' } };
    const app = await translated({
      'en.json': { of: 'of', a: { delimiter: ',' }, b: { delimiter: ',' }, c: 'Day' },
      'es.json': { ...es, c: '' },
    });
    expect(app.json('es.json')).toEqual({ ...es, c: 'DAY' });
  });

  test("Rails' forms that only the target has stay, and become stale with their source", async () => {
    const files = {
      'en.yml': 'en:\n  seats: "Seats: %{count}"\n  day: Day\n',
      'pl.yml': stringify({ pl: { seats: POLISH } }),
    };
    const app = await translated(files, { ...YAML, locales: ['pl'] });
    app.edit('en.yml', 'Seats', 'Chairs');
    expect(keysOf((await app.translate()).stale)).toEqual(['seats.one', 'seats.few', 'seats.many', 'seats.other']);
    expect(parse(app.read('pl.yml')).pl).toEqual({ seats: POLISH, day: '[pl] Day' });
  });

  test('one text in place of forms stays if a person wrote it, and otherwise follows the source', async () => {
    const app = await translated({ 'en.json': { a: 'Seats' } }, { locales: ['ja'] });
    app.write('ja.json', { ...app.json('ja.json'), b: '%{count} 席' });
    const forms = { one: 'A seat', other: '%{count} seats' };
    app.write('en.json', { a: forms, b: forms });
    await app.translate();
    expect(app.json('ja.json')).toEqual({ a: { other: '[ja] %{count} seats' }, b: '%{count} 席' });
  });

  test("i18next finds a person's forms and the new ones", async () => {
    const en = { seat: 'Seats: {{count}}', boat_one: 'A boat', boat_other: '{{count}} boats' };
    const pl = { seat_one: '{{count}} miejsce', seat_few: '{{count}} miejsca', seat_many: '{{count}} miejsc' };
    const app = await translated({ 'en.json': en, 'pl.json': pl }, { locales: ['pl'] });
    const t = await createInstance().init({ lng: 'pl', resources: { pl: { translation: app.json('pl.json') } } });
    expect([1, 3, 5].map((count) => t('seat', { count }))).toEqual(['1 miejsce', '3 miejsca', '5 miejsc']);
    expect([1, 3, 5].map((count) => t('boat', { count }))).toEqual(['[pl] A boat', '[pl] 3 boats', '[pl] 5 boats']);
  });

  test('the numbered forms of older i18next stay, and a step that the source lacks is no such form', async () => {
    const numbered = { cat_0: 'kot', cat_1: 'koty', cat_2: 'kotów' };
    const files = {
      'en.json': { cat: 'Cat', cat_plural: 'Cats', step: 'Step' },
      'pl.json': { ...numbered, step_two: 'Dwa' },
    };
    const app = project(files, { locales: ['pl'] });
    expect(keysOf((await app.translate({ prune: true })).obsolete)).toEqual(['step_two']);
    expect(app.json('pl.json')).toMatchObject(numbered);
  });
});

describe('lists with ids', () => {
  const list = (all, field = 'translation') => Object.entries(all).map(([id, text]) => ({ id, [field]: text }));

  test('a catalog is matched by id, and keeps its order', async () => {
    const [en, es] = [
      list({ back: 'Back', next: 'Next', home: 'Home' }),
      list({ home: 'Inicio', old: 'Viejo', back: 'Volver' }),
    ];
    const app = await translated({ 'en.yml': stringify(en), 'es.yml': stringify(es) }, YAML);
    expect(app.read('es.yml')).toBe(stringify(list({ home: 'Inicio', old: 'Viejo', back: 'Volver', next: 'NEXT' })));
  });

  test("any other list follows the source's order, and paths may still name positions", async () => {
    const plans = (all) => ({ plans: list(all, 'name') });
    const config = { files: [{ include: '[locale].json', excludePaths: ['plans.2.name'] }] };
    const app = await translated(
      { 'en.json': plans({ small: 'Small', big: 'Big', max: 'Max' }), 'es.json': plans({ big: 'Grande' }) },
      config,
    );
    app.write('en.json', plans({ big: 'Big', small: 'Small', max: 'Max' }));
    expect((await app.translate()).sent).toEqual([]);
    expect(app.json('es.json')).toEqual(plans({ big: 'Grande', small: 'SMALL', max: 'Max' }));
  });

  test('an older lock has positions, translated ids and translated descriptions', async () => {
    const line = ([key, source, text]) =>
      `${JSON.stringify({ file: '[locale].json', key, source, locales: { es: `machine:${fingerprint(text)}` } })}\n`;
    const rows = [
      ['[0]/id', 'door', 'DOOR'],
      ['[0]/description', 'Of a house', 'OF A HOUSE'],
      ['[0]/translation', 'Door', 'DOOR'],
      ['[1]/id', 'roof', 'ROOF'],
      ['[1]/translation', 'Roof', 'ROOF'],
    ];
    const app = project({
      'en.json': [{ id: 'door', description: 'Of a house', translation: 'Door' }, ...list({ roof: 'Top' })],
      'es.json': [{ id: 'DOOR', description: 'OF A HOUSE', translation: 'Puerta' }, ...list({ ROOF: 'ROOF' })],
      'dragoman.lock': rows.map(line).join(''),
    });
    expect(await app.translate()).toMatchObject({ sent: ['Top'], stale: [], adopted: 0 });
    expect(app.json('es.json')).toMatchObject(list({ door: 'Puerta', roof: 'TOP' }));
  });
});

describe('what is not a message', () => {
  test("a browser extension's descriptions and placeholders", async () => {
    const file = (message) => ({
      hi: { message, description: 'A greeting', placeholders: { user: { content: '$1', example: 'Some Name' } } },
    });
    const app = await translated({ 'en.json': file('Hello $user$, you owe $2') });
    expect(app.json('es.json')).toEqual(file('HELLO $user$, YOU OWE $2'));
  });

  test('a description among other messages is text', async () => {
    const app = await translated({
      'en.json': { title: 'Oops', error: { message: 'Failed', description: 'Try again' } },
    });
    expect(app.json('es.json').error).toEqual({ message: 'FAILED', description: 'TRY AGAIN' });
  });

  test('a date order and options of Intl', async () => {
    const en = {
      date: { order: ['day', 'month'] },
      formats: { short: { month: 'long' }, money: { style: 'currency' } },
    };
    expect((await translated({ 'en.json': en })).json('es.json')).toEqual(en);
  });
});

describe('a source with no locale in its path', () => {
  const pages = (...paths) => Object.fromEntries(paths.map((path) => [path, 'Hello.\n']));

  test('translations inside it are no sources, and go with their pages', async () => {
    const files = [{ include: 'docs/[locale]/**/*.md', source: 'docs/**/*.md', exclude: ['docs/drafts/**'] }];
    const app = project(pages('docs/a.md', 'docs/api/a.md', 'docs/fr/a.md', 'docs/drafts/b.md'), { files });
    expect(await app.translate()).toMatchObject({
      written: ['docs/es/a.md', 'docs/es/api/a.md'],
      warnings: [expect.stringContaining('for fr')],
    });
    app.remove('docs/api/a.md');
    expect(await app.translate()).toMatchObject({ written: [], deleted: ['docs/es/api/a.md'] });
  });

  test('both patterns need the same wildcards', async () => {
    const app = project(pages('docs/a.md'), { files: [{ include: '[locale]/*.md', source: 'docs/**/*.md' }] });
    await expect(app.translate()).rejects.toThrow('the same wildcards');
  });

  const DOCS = 'i18n/es/docusaurus-plugin-content-docs/current';
  test.each([
    [
      'Docusaurus',
      { 'docusaurus.config.js': '', ...pages('docs/a.md', 'docs/b.mdx', `${DOCS}/a.md`) },
      `${DOCS}/b.mdx`,
    ],
    ['Starlight', { 'astro.config.mjs': 'starlight()', ...pages('src/content/docs/a.md') }, 'src/content/docs/es/a.md'],
    [
      'VitePress',
      { 'docs/.vitepress/config.ts': '', ...pages('docs/a.md', 'docs/b.md', 'docs/es/a.md') },
      'docs/es/b.md',
    ],
    [
      'Hugo, by name',
      { 'hugo.toml': 'baseURL = "/"', ...pages('content/a.md', 'content/a.es.md', 'content/p/b.md') },
      'content/p/b.es.md',
    ],
    [
      'Hugo, by folder',
      { 'hugo.toml': 'baseURL = "/"', ...pages('content/en/a.md', 'content/en/b.md', 'content/es/a.md') },
      'content/es/b.md',
    ],
    ['any folder of pages', pages('guide/a.md', 'guide/b.md', 'guide/es/a.md'), 'guide/es/b.md'],
    ['Java', { 'm.properties': 'a=Day\nb=Night', 'm_es.properties': 'a=Día' }, 'm_es.properties'],
    [
      'Android',
      { 'res/values/strings.xml': '<resources><string name="a">Day</string></resources>' },
      'res/values-es/strings.xml',
    ],
    [
      'Java, with an empty bundle for English',
      { 'm.properties': 'a=Day', 'm_en.properties': '# Empty' },
      'm_es.properties',
    ],
    ['Hugo, with every locale named', pages('content/a/index.en.md', 'content/b/index.en.md'), 'content/b/index.es.md'],
    [
      'VitePress, with a folder for the source',
      { '.vitepress/config.ts': "root: { lang: 'en-US' }", ...pages('en/a.md') },
      'es/a.md',
    ],
    ['Xcode', { 'en.lproj/A.strings': '"a" = "Day";' }, 'es.lproj/A.strings'],
  ])('init recognizes %s', async (_, files, written) => {
    const app = project(files, null);
    const { config } = await writeConfig(new ProjectFolder(app.root), { service: 'pseudo' });
    expect(config).toMatchObject({ sourceLocale: 'en', locales: ['es'] });
    expect((await app.translate()).written).toContain(written);
    expect(await app.translate()).toMatchObject({ ok: true, written: [] });
  });

  test("init takes the source locale from the site's config", async () => {
    const app = project(
      { 'hugo.yaml': 'defaultContentLanguage: de', ...pages('content/a.md', 'content/a.en.md') },
      null,
    );
    const { config } = await writeConfig(new ProjectFolder(app.root), { service: 'pseudo' });
    expect(config).toMatchObject({ sourceLocale: 'de', locales: ['en'] });
  });
});
