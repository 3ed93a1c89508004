/** What a target has and its source has not, and locales that are incomplete on purpose. */
import { describe, expect, test } from 'vitest';
import { writeConfig } from '../../src/files/init.ts';
import { ProjectFolder } from '../../src/files/project-folder.ts';
import { project, translated } from './support.ts';

describe('keys that only a target has', () => {
  test.each([
    [
      'in a group',
      { g: { a: 'Day' } },
      { g: { own: 1 }, h: { i: ['x'] } },
      { g: { a: 'DAY', own: 1 }, h: { i: ['x'] } },
    ],
    ['at the end of a list', { l: ['Day'], b: 'Sun' }, { l: ['Día', 'Más'] }, { l: ['Día', 'Más'], b: 'SUN' }],
    [
      'in a list with ids',
      { l: ['a', 'b'].map((id) => ({ id, text: 'Day' })) },
      { l: ['a', 'own'].map((id) => ({ id, text: 'Día' })) },
      { l: Object.entries({ a: 'Día', own: 'Día', b: 'DAY' }).map(([id, text]) => ({ id, text })) },
    ],
    [
      'in place of a text',
      { a: 'Day', b: 'Sun' },
      { a: { m: 'Él', f: 'Ella' } },
      { a: { m: 'Él', f: 'Ella' }, b: 'SUN' },
    ],
    ['in place of a group', { a: { m: 'Day' }, b: 'Sun' }, { a: 'Día' }, { a: 'Día', b: 'SUN' }],
  ])('stay %s', async (_, source, target, expected) => {
    const app = await translated({ 'en.json': source, 'es.json': target });
    expect(app.json('es.json')).toEqual(expected);
    expect(await app.translate({ mode: 'check' })).toMatchObject({ ok: true });
  });

  test('stay when the group around them is deleted from the source, or the list before them gets shorter', async () => {
    const app = await translated({
      'en.json': { g: { a: 'Day' }, l: ['Sun', 'Moon'] },
      'es.json': { g: { own: 'Mío' }, l: ['Sol', 'Luna', 'Más'] },
    });
    app.write('en.json', { l: ['Sun'] });
    await app.translate({ force: true });
    expect(app.json('es.json')).toEqual({ g: { own: 'Mío' }, l: ['SUN', 'Más'] });
  });

  test.each([
    ['toml', '[a]\nother = "Day"\n', '# Search\n[lib]\nother = "es.js"\n', /# Search\n\[lib\]\nother = "es.js"/],
    ['yml', 'a: Day\n', 'own: &x Mío # Note\nagain: *x\n', /own: &x Mío # Note\nagain: \*x\n/],
    ['yml', 'a: Day\nl: [Sun]\n', 'l:\n  - Sol\n  - Más\n', /Sol,\s*"Más"/],
    ['po', 'msgid "Day"\nmsgstr ""\n', '#, fuzzy\nmsgid "Own"\nmsgstr "Mío"\n', /fuzzy\nmsgid "Own"\nmsgstr "Mío"/],
  ])('stay in %s: %j', async (extension, source, target, kept) => {
    const files = { [`en.${extension}`]: source, [`es.${extension}`]: target };
    const text = (await translated(files, { files: [`[locale].${extension}`] })).read(`es.${extension}`);
    expect(text).toMatch(kept);
    expect(text).toContain('DAY');
  });
});

describe('partial locales', () => {
  const source = { a: 'Color', b: 'Day', c: 'Sun', list: ['Moon'], size: 3 };

  test('are not filled in, and follow renames', async () => {
    const files = { 'en.json': source, 'en_GB.json': { a: 'Colour', b: '' }, 'es-MX.json': { c: 'Solecito' } };
    const app = project(files, { locales: ['en_GB', 'es', 'es-MX'] });
    const { written, warnings } = await app.translate();
    expect([written, warnings.map((it) => it.split(',')[0])]).toEqual([
      ['es.json'],
      ['en_GB has 1 of 4 messages', 'es-MX has 1 of 4 messages'],
    ]);
    app.edit('en.json', '"c"', '"sun"');
    await app.translate({ force: true });
    expect([app.json('en_GB.json'), app.json('es-MX.json')]).toEqual([{ a: 'Colour', b: '' }, { sun: 'Solecito' }]);
    expect(await app.translate({ mode: 'check' })).toMatchObject({ ok: true });
  });

  test.each([
    ['has no parent', { locales: ['es-MX'] }, { c: 'Sol' }],
    ['is empty', { locales: ['es', 'es-MX'] }, {}],
    ['is mostly there', { locales: ['es', 'es-MX'] }, { a: 'Tono', c: 'Sol' }],
    ['is not listed', { locales: ['es', 'es-MX'], partialLocales: [] }, { c: 'Sol' }],
  ])('a regional locale that %s is filled in', async (_, config, target) => {
    const app = await translated({ 'en.json': source, 'es-MX.json': target }, config);
    expect(Object.keys(app.json('es-MX.json')).sort()).toEqual(Object.keys(source));
  });

  test('one that is listed gets no new file', async () => {
    const app = project({ 'en.json': source }, { partialLocales: ['es'] });
    expect(await app.translate()).toMatchObject({ ok: true, written: [], warnings: [], missing: [] });
  });

  test('a British page that reads like its source is kept', async () => {
    const app = project({ 'en.txt': 'Day', 'en-GB.txt': 'Day' }, { locales: ['en-GB'], files: ['[locale].txt'] });
    expect(await app.translate()).toMatchObject({ adopted: 1, written: [] });
  });
});

describe("no new file hides a person's", () => {
  const init = (app) => writeConfig(new ProjectFolder(app.root), { service: 'pseudo' });

  test('where entries spell a locale differently', async () => {
    const files = {
      'l/en.json': { a: 'Day' },
      'l/pt-BR.json': {},
      'a.en.md': 'Day',
      'a.pt-br.md': 'Dia',
      'b.en.md': 'Sun',
    };
    const app = project(files, { locales: ['pt-BR'], files: ['l/[locale].json', '*.[locale].md'] });
    expect((await app.translate()).written).toEqual(['b.pt-br.md', 'l/pt-BR.json']);
    expect(await app.translate({ mode: 'check' })).toMatchObject({ ok: true });
  });

  test('where one entry has a language and another its region', async () => {
    const strings = (text) => `<resources><string name="a">${text}</string></resources>`;
    const files = { 'res/values/strings.xml': strings('Day'), 'res/values-cs/strings.xml': strings('Den') };
    const app = project({ ...files, 'store/en/a.txt': 'Sun', 'store/cs-CZ/a.txt': 'Slunce' }, null);
    await init(app);
    expect(await app.translate()).toMatchObject({ adopted: 2, written: [] });
  });

  test("init takes all of a MkDocs site's pages, and neither the built site nor the tests' data", async () => {
    const languages = '        - locale: fr\n        - locale: de\n          default: true\n';
    const pages = { 'docs/a.md': 'Tag', 'docs/a.fr.md': 'Jour', 'tests/a.md': 'Tag', 'tests/a.it.md': 'Giorno' };
    const built = { 'site/de/a.html': '<p>Tag</p>', 'site/fr/a.html': '<p>Jour</p>' };
    const app = project(
      { ...built, 'mkdocs.yml': `plugins:\n  - i18n:\n      languages:\n${languages}`, ...pages },
      null,
    );
    expect((await init(app)).config).toMatchObject({
      sourceLocale: 'de',
      locales: ['fr'],
      files: [{ include: 'docs/**/*.[locale].md', source: 'docs/**/*.md' }],
    });
  });
});

test('init takes the locales of the languages.json that the run time reads', async () => {
  const app = project({ 'public/languages.json': { English: 'en', French: 'fr' } }, null);
  const { config } = await writeConfig(new ProjectFolder(app.root), { service: 'pseudo' });
  expect(config).toMatchObject({ sourceLocale: 'en', locales: ['fr'], files: ['public/[locale].json'] });
});

describe("the keys of another library's <T>", () => {
  const JSX = '<T>Hi <Var>{name}</Var>, <a href="/a">ask</a> or <a href="/b">buy</a> <Link>here</Link></T>';
  const KEY = 'Hi <Var>{name}</Var>, <a>ask</a> or <a>buy</a> <Link>here</Link>';

  test.each([
    ['is global', { 'a.jsx': JSX }],
    ['comes from a hook', { 'a.jsx': `const { T } = useI18n(); ${JSX}` }],
    [
      'is used beside ours',
      {
        'a.jsx': `import { T } from 'other/react'; ${JSX}`,
        'b.jsx': "import 'dragoman-cms/react'",
        'package.json': { dependencies: { other: '^1.0.0' } },
      },
    ],
  ])('stay if it %s', async (_, files) => {
    const app = project({ ...files, 'en.json': { [KEY]: KEY } });
    expect(await app.extract()).toMatchObject({ added: [], changed: [] });
  });

  test('hand their translations on when the app changes to ours', async () => {
    const code = `import { T } from 'other'; ${JSX}; <T id="k">See <Link>it</Link></T>; <T>Bye <Var>{name}</Var></T>`;
    const own = "<Link>Ici</Link> d'<Var>{name}</Var>: <a>demandez</a>, <a>achetez</a>";
    const app = project({ 'a.jsx': code, 'es.json': { [KEY]: own, 'Bye <Var>{name}</Var>': 'Adiós' } });
    await app.extract();
    await app.translate();
    app.edit('a.jsx', 'other', 'dragoman-cms/react');
    await app.extract();
    expect(await app.translate()).toMatchObject({ translated: 1, stale: [] });
    expect(app.json('es.json')).toMatchObject({
      [KEY]: own,
      'Hi {0}, <a>ask</a> or <a2>buy</a2> <1>here</1>': "<1>Ici</1> d''{0}: <a>demandez</a>, <a2>achetez</a2>",
      k: 'SEE <0>IT</0>',
      'Bye {0}': 'BYE {0}',
    });
  });

  test('are handed on in a file whose path spells the locale in another way than the config', async () => {
    const former = 'Bye <Var>{name}</Var>';
    const files = {
      'a.jsx': `import { T } from 'dragoman-cms/react'; <T>${former}</T>`,
      'en.json': { [former]: former },
      'pt_BR.json': { [former]: 'Tchau <Var>{name}</Var>' },
    };
    const app = project(files, { locales: ['pt-BR'] });
    await app.extract();
    expect(app.json('pt_BR.json')).toMatchObject({ 'Bye {0}': 'Tchau {0}' });
  });
});
