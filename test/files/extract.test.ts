import { expect, test } from 'vitest';
import { project } from './support.ts';

const own = (...texts) => Object.fromEntries(texts.map((text) => [text, text]));

test.each([
  [
    'a.js',
    '// t("comment")\nconst s = \'t("string")\', r = /t("x")/; t("One"); i18n(\'It\\\'s\'); x.msg(`Three`); split("no"); t("a " + "sum")',
    own('One', "It's", 'Three', 'a sum'),
  ],
  [
    'a.ts',
    '@D() class A { constructor(@I() x: X) { const y = <T>x; this.t<K>("Typed" as const); t(y ? "Yes" : "No") } }',
    own('Typed', 'Yes', 'No'),
  ],
  [
    'a.mjs',
    't("a.b", "With a text"); t("c", { defaultValue: "Default" }); msg`Tagged`',
    { 'a.b': 'With a text', c: 'Default', Tagged: 'Tagged' },
  ],
  [
    'a.tsx',
    '<p title={t("Tip")}><T id="hi">\n  Hello <b className="x">{name}</b> &amp;\n  all\n</T><T>Plain</T></p>',
    { Tip: 'Tip', hi: 'Hello <b>{name}</b> & all', Plain: 'Plain' },
  ],
  [
    'a.vue',
    `<template><!-- {{ t('no') }} --><p v-for="x in f(t('List'))" :a="{b: $t('Bound')}" @click="a(); t('Click')">{{ t('A < b') }} t('text')</p><T id="v">Hi\n {{ name }}</T></template>\n<script setup lang="ts">const a: string = t('Script')</script><style>a{}</style>`,
    { ...own('List', 'Bound', 'Click', 'A < b', 'Script'), v: 'Hi {name}' },
  ],
  [
    'a.svelte',
    `<script lang="ts">let a: string = t('Script')</script>{#if a}<p title={$t('Store')}>{t('Text')} t('no')</p>{/if}<T id="s">Hi <b>{a}</b></T>\n<style lang="scss">$a: 1;</style>`,
    { ...own('Script', 'Store', 'Text'), s: 'Hi <b>{a}</b>' },
  ],
])('finds the texts of %s', async (name, code, expected) => {
  const app = project({ [`src/${name}`]: code, 'node_modules/x/a.js': 't("Theirs")' });
  expect((await app.extract()).warnings).toEqual([]);
  expect(app.json('en.json')).toEqual(expected);
});

test('warns of what is not literal, with file and line', async () => {
  const app = project({
    'a.jsx': `t(name);\nt(\`a \${b}\`);\n<T>{a.b()}</T>`,
    'b.vue': '<template>\n<p>{{ t(x) }}</p>\n</template>\n<script>\nmsg(y)\n</script>',
    'c.svelte': '<p>\n{t(x)}</p>\n<T id={x}>A</T>',
  });
  const places = (await app.extract()).warnings.map((warning) => warning.split(': ')[0]);
  expect(places).toEqual(['a.jsx:1', 'a.jsx:2', 'a.jsx:3', 'b.vue:2', 'b.vue:5', 'c.svelte:2', 'c.svelte:3']);
});

test('adds to the source file in its layout, knows the keys that it has, and then changes nothing', async () => {
  const source =
    '{\r\n\t"nav": { "home": "Home" }, // mine\r\n\t"n_one": "{{count}} x",\r\n\t"n_other": "{{count}} xs",\r\n\t"Save": "Save it"\r\n}\r\n';
  const app = project({
    'en.json': source,
    'a.jsx': 't("nav.home"); t("n", {count}); t("Save"); t("New"); <T id="nav.home">Start</T>',
  });
  expect(await app.extract()).toMatchObject({ added: ['New'], changed: ['nav.home'] });
  expect(app.read('en.json')).toBe(source.replace('Home', 'Start').replace('it"', 'it",\r\n\t"New": "New"'));
  const before = app.stamp();
  await app.extract();
  expect(app.stamp()).toEqual(before);
});

test('a context reaches the lock, and neither it nor a key is sent as text', async () => {
  const app = project({ 'a.jsx': '<T id="cta.book" context="A verb">Book</T>; t("menu.title")' });
  expect((await app.extract()).warnings).toEqual([expect.stringContaining('"menu.title" looks like a key')]);
  expect((await app.translate()).sent).toEqual(['Book']);
  expect(app.read('dragoman.lock')).toContain('"context":"A verb"');
});

test.each([
  ['en:\n  a: b # c\n', 'en:\n  a: b # c\n  "Is it: so?": "Is it: so?"\n'],
  ['en:\n', 'en:\n  "Is it: so?": "Is it: so?"\n'],
  ['# later\n', '# later\n"Is it: so?": "Is it: so?"\n'],
])('adds to the YAML %j', async (source, expected) => {
  const app = project({ 'en.yml': source, 'a.js': 't("Is it: so?")' }, { files: ['[locale].yml'] });
  await app.extract();
  expect(app.read('en.yml')).toBe(expected);
});

test('code that does not parse is named, and nothing is written', async () => {
  const app = project({ 'a.js': 't("Fine")', 'b.ts': '\nt("a" {' });
  await expect(app.extract()).rejects.toThrow('b.ts:2:7');
  expect(app.has('en.json')).toBe(false);
});

test.each([
  ["this.$t('greet', 'ja')", 0],
  ["$t('greet', 'Hello')", 1],
  ["i18n.global.t('greet', 'pt-BR', { n: 1 })", 0],
  ["t('greet', 'de')", 1],
])('%s leaves the source text alone', async (code, warnings) => {
  const app = project({ 'en.json': { greet: 'Good morning' }, 'a.js': code });
  expect((await app.extract()).warnings).toHaveLength(warnings);
  expect(app.json('en.json')).toEqual({ greet: 'Good morning' });
});

test('a locale is not the text of a new key, but a short word is', async () => {
  const app = project({ 'a.js': "$t('a.key', 'ja'); $t('b', 'Hello'); t('c', 'No'); t('d', 'ok')" });
  await app.extract();
  expect(app.json('en.json')).toEqual({ 'a.key': 'a.key', b: 'Hello', c: 'No', d: 'ok' });
});

test('keys go beneath the prefix of their own function', async () => {
  const code = `
    function A() { const t = useTranslations('Home'); return [t('title'), t.rich('intro.more'), () => t('lead')]; }
    async function B() { const [page, tc] = await Promise.all([load(), getTranslations({ namespace: 'Cart.Sum' })]); tc('tax', 'Tax'); }
    function C() { const { t: tr } = useTranslation(undefined, { keyPrefix: 'Home' }); tr('title', 'Start'); t('Top'); }
    const helper = (t) => t('title', 'Other');
    function D({ page }) { const t = useTranslations(page); t('lost'); }`;
  const app = project({ 'en.json': { Home: { title: 'Welcome' } }, 'a.jsx': code });
  const { warnings } = await app.extract();
  const Home = { title: 'Start', intro: { more: 'Home.intro.more' }, lead: 'Home.lead' };
  expect(app.read('en.json')).toBe(`${JSON.stringify({ Home, Cart: { Sum: { tax: 'Tax' } }, Top: 'Top' }, null, 2)}\n`);
  expect(warnings).toContainEqual(expect.stringMatching(/^a.jsx:6: the namespace or key prefix/));
});

test('keys go to the file of their namespace', async () => {
  const files = {
    'en/common.json': { title: 'Site', ok: 'OK' },
    'en/cart.json': { title: 'Cart' },
    'a.jsx': `function A() { const [t] = useTranslation(['cart', 'common']); t('title', 'Basket'); t('ok'); t('pay', 'Pay'); t('common:no', 'No') }
      i18n.t('help', { ns: 'faq', defaultValue: 'Help' }); t('Note: soon'); t('cart.title');`,
    'b.jsx': `const B = ({ t }) => t('sum', 'Sum'); export default withTranslation('cart', { keyPrefix: 'end' })(B);`,
    'c.vue': `<template>{{ t('bin', 'Bin') }}</template><script setup>const { t } = useTranslation('cart')</script>`,
  };
  const app = project(files, { files: ['[locale]/*.json'] });
  expect((await app.extract()).changed).toEqual(['cart:title']);
  expect(app.json('en/cart.json')).toEqual({ title: 'Basket', pay: 'Pay', end: { sum: 'Sum' }, bin: 'Bin' });
  expect(app.json('en/common.json')).toEqual({ title: 'Site', ok: 'OK', no: 'No', 'Note: soon': 'Note: soon' });
  expect(app.json('en/faq.json')).toEqual({ help: 'Help' });
  expect(await app.extract()).toMatchObject({ added: [], changed: [] });
});

test.each([
  ['yml', 'en:\n  a:\n    x: X # c\n  z: Z\n', 'en:\n  a:\n    x: X # c\n    b:\n      c: C\n  z: Z\n'],
  ['yml', '', 'a:\n  b:\n    c: C\n'],
  ['json', '{"a.x": "X"}', '{"a.x": "X", "a.b.c": "C"}'],
  ['json', '{"a": "A"}', '{"a": "A", "a.b.c": "C"}'],
])('a prefixed key joins the %s file %j', async (extension, source, expected) => {
  const code = "const t = useTranslations('a.b'); t('c', 'C')";
  const app = project({ [`en.${extension}`]: source, 'a.js': code }, { files: [`[locale].${extension}`] });
  await app.extract();
  expect(app.read(`en.${extension}`)).toBe(expected);
});

test("another library's <T> keeps the names of its components", async () => {
  const app = project({ 'a.jsx': "import { T } from 'other'; <T id='a'>See <Link>this</Link></T>; <Plural n={1} />" });
  expect((await app.extract()).warnings).toEqual([]);
  expect(app.json('en.json')).toEqual({ a: 'See <Link>this</Link>' });
});
