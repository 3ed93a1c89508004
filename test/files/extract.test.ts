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
