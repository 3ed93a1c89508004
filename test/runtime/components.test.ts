/** Each piece of JSX is extracted, translated by hand under the extracted key, compiled, and rendered as on a server. */
// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the strings are code
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'vite';
import solid from 'vite-plugin-solid';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import dragoman from '../../src/vite.ts';
import { project } from '../files/support.ts';

const ROOT = join(import.meta.dirname, '../..');
const NAMES = 'Currency, DateTime, LocaleSelector, Num, Plural, T, TranslationProvider, Var';
const FILES = '{count, plural, =0 {brak} one {# plik} few {# pliki} many {# plików} other {# pliku}}';

/** `needs` says what the case takes the plugin for: `elements` in Solid, or `names` in both frameworks. */
const CASES = [
  {
    jsx: '<T>\n  Good  morning,\n  Tom &amp; all\n</T>',
    key: 'Good morning, Tom & all',
    pl: 'A <b> & B',
    html: 'A &lt;b> &amp; B',
  },
  {
    jsx: '<T>Hi <Var>{name}</Var>, you have <Num>{12345.5}</Num> </T>',
    key: 'Hi {0}, you have {1}',
    pl: '{1} ma {0}',
    html: '12\u00a0345,5 ma &lt;i>{0} ',
  },
  {
    jsx: '<T id="hi" params={{name: "Ann"}}>Hi {{name}}</T>',
    key: 'hi',
    text: 'Hi {{name}}',
    pl: '{{name}}!',
    html: 'Ann!',
  },
  { jsx: '<T>Pay $<Var name="sum">{5}</Var></T>', key: 'Pay ${{sum}}', pl: '${{sum}} płać', html: '$5 płać' },
  { jsx: "<T>Drop '<Var>{n}</Var>'?</T>", key: "Drop ''{0}''?", html: "Drop '22'?" },
  {
    jsx: '<T>On <DateTime options={{dateStyle: "long"}}>{"2030-03-01"}</DateTime>: <Currency currency="EUR">{2}</Currency></T>',
    key: 'On {0}: {1}',
    pl: '{1}, {0}',
    html: '2,00\u00a0€, 1 marca 2030',
  },
  {
    jsx: '<Plural n={n} zero="No files" one="1 file" other={`${n} files`} />',
    key: '{count, plural, =0 {No files} one {1 file} other {# files}}',
    pl: FILES,
    html: '22 pliki',
  },
  {
    jsx: '<Plural n={1} one="1 file in 1 box" other={`${1} files in 1 box`} />',
    key: '{count, plural, one {1 file in 1 box} other {# files in 1 box}}',
    pl: FILES,
    html: '1 plik',
  },
  {
    jsx: '<Plural n={21} one="# cat" other="# cats" />',
    key: '{count, plural, one {# cat} other {# cats}}',
    html: '21 cats',
  },
  {
    jsx: '<T><Var>{"Ann"}</Var> has <Plural n={n} one="a file" other={<><Num>{n}</Num> files</>} />.</T>',
    key: '{0} has {count, plural, one {a file} other {# files}}.',
    pl: `${FILES} ma {0}.`,
    html: '22 pliki ma Ann.',
  },
  { jsx: '<T>See <Var><T>Drop</T></Var></T>', key: 'See {0}', also: { Drop: 'Drop' }, pl: '{0} tu', html: 'Drop tu' },
  { jsx: '<T>Hi {String(name)}<Var>!</Var></T>', html: 'Hi &lt;i>{0}!' },
  {
    needs: 'elements',
    jsx: '<T>Read <a href="/a">the <b>terms</b></a><br/>or <a href="/b">ask <Var>{n}</Var></a> <Link>here</Link></T>',
    key: 'Read <a>the <b>terms</b></a><br/>or <a2>ask {0}</a2> <1>here</1>',
    pl: '<1>Tu</1> <a2>{0} pytaj</a2><br/><a><b>warunki</b> <script>x</script></a> </b><a href="/c">',
    html: '<u>Tu</u> <a href="/b">22 pytaj</a><br/><a href="/a"><b>warunki</b> &lt;script>x&lt;/script></a> &lt;/b>&lt;a href="/c">',
  },
  {
    needs: 'names',
    jsx: '<T>Bye <b>{name}</b></T>',
    key: 'Bye <b>{name}</b>',
    pl: '<b>{name}</b> pa',
    html: '<b>&lt;i>{0}</b> pa',
  },
];

const moduleOf = (framework, cases) => `
  import { ${NAMES} } from 'dragoman-cms/${framework}';
  import { renderToString } from '${framework === 'react' ? 'react-dom/server' : 'solid-js/web'}';
  const [name, n] = ['<i>{0}', 22];
  const Link = (props) => <u>{props.children}</u>;
  const views = [${cases.map(({ jsx }) => `() => ${jsx}`).join(',\n')}, () => <LocaleSelector name="l" labels={{en: 'EN'}} />];
  export function render(at, props) {
    const View = views.at(at);
    return renderToString(${framework === 'react' ? '' : '() => '}<TranslationProvider {...props}><View /></TranslationProvider>);
  }`;

/** Removes the frameworks' markers, and the differences in what they escape. */
const plain = (html) =>
  html
    .replace(/<!--.*?-->| data-hk=\S+?(?=[ >])/g, '')
    .replaceAll('&gt;', '>')
    .replaceAll('&quot;', '"')
    .replaceAll('&#x27;', "'")
    .replaceAll('<br>', '<br/>');

test('extract finds the keys', async () => {
  const app = project({ 'a.jsx': moduleOf('react', CASES) });
  const { warnings } = await app.extract();
  const keys = CASES.filter(({ key }) => key).map(({ key, text = key, also }) => ({ [key]: text, ...also }));
  expect(app.json('en.json')).toEqual(Object.assign({}, ...keys));
  expect(warnings).toEqual([
    expect.stringContaining('the content of <T> is not a literal text'),
    expect.stringContaining('{name} needs the Vite plugin'),
  ]);
});

describe.each([
  ['react', true, []],
  ['react', false, ['names']],
  ['solid', true, []],
  ['solid', false, ['names', 'elements']],
])('%s, with the plugin: %s', (framework, hasPlugin, unsupported) => {
  const cases = CASES.filter(({ needs }) => !unsupported.includes(needs));
  let [root, render] = [];

  beforeAll(async () => {
    mkdirSync(join(ROOT, '.cache'), { recursive: true });
    root = mkdtempSync(join(ROOT, '.cache/components-'));
    writeFileSync(join(root, 'a.jsx'), moduleOf(framework, cases));
    await build({
      root,
      configFile: false,
      logLevel: 'silent',
      plugins: [
        framework === 'solid' && solid({ ssr: true }),
        hasPlugin && dragoman({ extract: false, translate: false }),
      ],
      resolve: { alias: { [`dragoman-cms/${framework}`]: join(ROOT, `src/runtime/${framework}.ts`) } },
      build: { ssr: 'a.jsx', minify: true, rollupOptions: { output: { entryFileNames: 'a.mjs' } } },
    });
    ({ render } = await import(pathToFileURL(join(root, 'dist/a.mjs')).href));
  });
  afterAll(() => rmSync(root, { recursive: true, force: true }));

  test.each(cases.map((it, at) => [it.jsx, it, at]))('%j', (_, { key, pl, html }, at) => {
    const complaints = vi.spyOn(console, 'error');
    expect(plain(render(at, { locale: 'pl', translations: { pl: pl ? { [key]: pl } : {} } }))).toBe(html);
    expect(complaints).not.toHaveBeenCalled();
    complaints.mockRestore();
  });

  test('one request leaves nothing for the next', () => {
    const translations = { pl: { [CASES[0].key]: 'Cześć' } };
    const pages = [{ locale: 'pl', translations }, { translations }, { locale: 'pl' }, { locale: '<>', translations }];
    const source = 'Good morning, Tom &amp; all';
    expect(pages.map((props) => plain(render(0, props)).replace('  ', ' '))).toEqual(['Cześć', source, source, source]);
  });

  test('the fallback stands in for messages that have yet to load', () => {
    expect(plain(render(0, { locale: 'pl', translations: { pl: async () => ({}) }, fallback: '…' }))).toBe('…');
  });

  test('the selector names each locale in its own language, and selects the nearest', () => {
    const html = plain(render(-1, { locale: 'pl-PL', translations: { pl: {} } }));
    expect(html).toMatch(
      /^<select name="l" ?><option value="en" ?>EN<.*<option value="pl" lang="pl" selected.*>Polski</,
    );
  });
});
