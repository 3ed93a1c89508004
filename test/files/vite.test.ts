import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, createServer } from 'vite';
import { expect, test } from 'vitest';
import dragoman from '../../src/vite.ts';
import { google, project } from './support.ts';

const MAIN = `export * from 'virtual:dragoman'; export const hello = (t) => t('Good morning');`;
const settings = (app, options) => ({
  root: app.root,
  configFile: false,
  logLevel: 'silent',
  plugins: [dragoman(options)],
});
const buildApp = (app, options?) =>
  build({ ...settings(app, options), build: { lib: { entry: 'main.js', formats: ['es'], fileName: 'main' } } });

test('a build extracts and translates, with the key of .env, and each locale is a chunk of its own', async () => {
  const service = { type: 'google', providerConfig: { apiKey: `\${KEY}`, endpoint: google.endpoint } };
  const app = project({ 'main.js': MAIN, '.env': `KEY=${google.apiKey}` }, { service, locales: ['es', 'de'] });
  const [{ output }] = await buildApp(app);
  const holding = (text) =>
    output.filter(({ code }) => code.includes(text)).map(({ isDynamicEntry }) => isDynamicEntry);
  expect([holding('GOOD MORNING'), holding('[de] Good'), holding(google.apiKey)]).toEqual([[true], [true], []]);
  const { locales, loadLocale } = await import(pathToFileURL(join(app.root, 'dist/main.mjs')).href);
  expect(locales).toEqual(['en', 'es', 'de']);
  expect(await loadLocale('es_MX')).toEqual({ 'Good morning': 'GOOD MORNING' });
  expect(await loadLocale('fi')).toEqual({ 'Good morning': 'Good morning' });
});

test('a build fails when translating does, or when a check finds something', async () => {
  const app = project({ 'main.js': MAIN });
  google.fail(503);
  await expect(buildApp(app)).rejects.toThrow('failed: es.json');
  await expect(buildApp(app, { translate: 'check' })).rejects.toThrow('missing: es.json');
});

test('the dev server sends nothing, and serves files that a wildcard finds as namespaces', async () => {
  const files = {
    'l/en/nav.json': { a: 'Home' },
    'l/es/nav.json': { a: 'Inicio' },
    'l/en/shop.yml': 'en:\n  b: Buy\n',
  };
  const app = project(files, { files: ['l/[locale]/*'] });
  const server = await createServer({ ...settings(app, {}), server: { middlewareMode: true, ws: false, watch: null } });
  try {
    const { loadLocale } = await server.ssrLoadModule('virtual:dragoman');
    expect(await loadLocale('es')).toEqual({ nav: { a: 'Inicio' }, shop: { b: 'Buy' } });
    expect(google.attempts).toBe(0);
  } finally {
    await server.close();
  }
});

test("a locale's messages are read from the file that was translated, however its path spells the locale", async () => {
  const files = { 'main.js': MAIN, 'pt_BR.json': { 'Good morning': 'Bom dia' } };
  const app = project(files, { locales: ['pt-BR'] });
  await buildApp(app);
  const { loadLocale } = await import(pathToFileURL(join(app.root, 'dist/main.mjs')).href);
  expect(app.has('pt-BR.json')).toBe(false);
  expect(await loadLocale('pt-BR')).toEqual({ 'Good morning': 'Bom dia' });
});

test('a locale that the app lacks gets the closest one of its language and script, as in the runtime', async () => {
  const greetings = { zh: '早上好', 'zh-Hant': '早安', sr: 'Добро јутро', 'pt-BR': 'Bom dia' };
  const files = Object.entries(greetings).map(([locale, text]) => [`${locale}.json`, { 'Good morning': text }]);
  const app = project({ 'main.js': MAIN, ...Object.fromEntries(files) }, { locales: Object.keys(greetings) });
  await buildApp(app);
  const { loadLocale } = await import(pathToFileURL(join(app.root, 'dist/main.mjs')).href);
  const loaded = await Promise.all(['zh-TW', 'zh_cn', 'sr-Latn', 'pt', undefined].map((it) => loadLocale(it)));
  expect(loaded.map((it) => it['Good morning'])).toEqual(['早安', '早上好', 'Good morning', 'Bom dia', 'Good morning']);
});
