/** Apps that use the built package: extracted, translated and built by the Vite plugin, and then opened in Chromium. */
// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the strings are code
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, preview } from 'vite';
import solid from 'vite-plugin-solid';
import { expect, test } from 'vitest';
import dragoman from '../../src/vite.ts';
import { openBrowser } from '../console/browser.ts';
import { project } from '../files/support.ts';

const ROOT = join(import.meta.dirname, '../..');
const PAGE =
  '<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><div id="app"></div><script type="module" src="/main.jsx"></script>';

const FRAMEWORKS = {
  react: {
    state: `import { useState as createSignal } from 'react';`,
    count: 'count',
    render: `import { createRoot } from 'react-dom/client'; const show = (App) => createRoot(app).render(<App />);`,
    hydrate: `import { hydrateRoot } from 'react-dom/client'; const show = (App) => hydrateRoot(app, <App />);`,
    server: `import { renderToString } from 'react-dom/server'; const show = (App) => ['', renderToString(<App />)];`,
  },
  solid: {
    state: `import { createSignal } from 'solid-js';`,
    count: 'count()',
    render: `import { render } from 'solid-js/web'; const show = (App) => render(() => <App />, app);`,
    hydrate: `import { hydrate } from 'solid-js/web'; const show = (App) => hydrate(() => <App />, app);`,
    server: `import { generateHydrationScript, renderToString } from 'solid-js/web';
      const show = (App) => [generateHydrationScript(), renderToString(() => <App />)];`,
  },
};

const appOf = (name, { state, count }) => `
  ${state}
  import { LocaleSelector, msg, Num, Plural, T, TranslationProvider, useTranslation, Var } from 'dragoman-cms/${name}';
  const SAVE = msg('Save changes');
  function Page() {
    const { t } = useTranslation();
    const [count, setCount] = createSignal(1);
    const user = '<img src=x>';
    return (
      <main>
        <p><T>Hello {user}, <button onClick={() => setCount(${count} + 1)}>add to <Num>{${count} * 1000}</Num></button> now.</T></p>
        <p><Plural n={${count}} one="1 file" other={\`\${${count}} files\`} /></p>
        <p>{t(SAVE)}</p>
        <p><T>Good morning</T></p>
        <LocaleSelector aria-label="Language" />
      </main>
    );
  }
  export const withProps = (props) => () => <TranslationProvider {...props}><Page /></TranslationProvider>;`;

/** The Polish is written by hand, to move the elements; the stand-in gives the Spanish. */
const POLISH = {
  'Hello {user}, <button>add to {0}</button> now.': '<button>Do {0} dodaj</button> teraz, {user}.',
  '{count, plural, one {1 file} other {# files}}':
    '{count, plural, one {# plik} few {# pliki} many {# plików} other {# pliku}}',
  'Save changes': 'Zapisz',
  'Good morning': 'Dzień dobry',
};
const IN_POLISH = (count, files) => [`Do ${count}000 dodaj teraz, <img src=x>.`, files, 'Zapisz', 'Dzień dobry'];

function createApp(files) {
  const app = project({ 'index.html': PAGE, 'pl.json': POLISH, ...files }, { locales: ['es', 'pl'] });
  mkdirSync(join(app.root, 'node_modules'));
  symlinkSync(ROOT, join(app.root, 'node_modules/dragoman-cms'));
  for (const name of ['react', 'react-dom', 'solid-js'])
    symlinkSync(join(ROOT, 'node_modules', name), join(app.root, 'node_modules', name));
  return app;
}

const settingsOf = (app, ...plugins) => ({ root: app.root, configFile: false, logLevel: 'silent', plugins });

async function open(context, app) {
  const server = await preview({ ...settingsOf(app), preview: { host: '127.0.0.1', port: 0 } });
  context.onTestFinished(() => server.close());
  const url = server.resolvedUrls.local[0];
  const page = await openBrowser(context, url);
  const complaints = [];
  page.on('console', (message) => message.type() !== 'info' && complaints.push(message.text()));
  await page.goto(url);
  return { page, complaints, texts: () => expect.poll(() => page.locator('p').allTextContents()) };
}

test.for(Object.keys(FRAMEWORKS))(
  'a %s app starts in the language of the browser, and switches',
  async (name, context) => {
    const app = createApp({
      'app.jsx': appOf(name, FRAMEWORKS[name]),
      'main.jsx': `${FRAMEWORKS[name].render}
      import translations from 'virtual:dragoman';
      import { withProps } from './app.jsx';
      show(withProps({ translations, storageKey: 'locale', fallback: 'Loading' }));`,
    });
    await build(settingsOf(app, name === 'solid' && solid(), dragoman()));
    const { page, texts, complaints } = await open(context, app);
    const chunks = () =>
      page.evaluate(() =>
        performance
          .getEntriesByType('resource')
          .map((it) => it.name)
          .join(),
      );
    await texts().toEqual(['HELLO <img src=x>, ADD TO 1000 NOW.', '1 FILE', 'SAVE CHANGES', 'GOOD MORNING']);
    expect(await page.getByLabel('Language').inputValue()).toBe('es');
    expect(await chunks()).not.toContain('/pl-');
    await page.getByRole('button').click();
    await page.getByLabel('Language').selectOption({ label: 'Polski' });
    await texts().toEqual(IN_POLISH(2, '2 pliki'));
    expect(await chunks()).toContain('/pl-');
    // The keys go to the button only while it keeps the focus.
    await page.getByRole('button').click();
    for (const _ of [4, 5]) await page.keyboard.press('Enter');
    await texts().toEqual(IN_POLISH(5, '5 plików'));
    await page.reload();
    await texts().toEqual(IN_POLISH(1, '1 plik'));
    await page.getByLabel('Language').selectOption('en');
    await texts().toEqual(['Hello <img src=x>, add to 1,000 now.', '1 file', 'Save changes', 'Good morning']);
    expect(complaints).toEqual([]);
  },
);

test.for(Object.keys(FRAMEWORKS))('a %s page from a server is hydrated in place', async (name, context) => {
  const entry = (role) => `${FRAMEWORKS[name][role]}
    import loaders from 'virtual:dragoman';
    import en from 'virtual:dragoman/en';
    import pl from 'virtual:dragoman/pl';
    import { withProps } from './app.jsx';
    globalThis.served = globalThis.document?.querySelector('button');
    export default show(withProps({ locale: 'pl', translations: { ...loaders, en, pl } }));`;
  const app = createApp({
    'app.jsx': appOf(name, FRAMEWORKS[name]),
    'main.jsx': entry('hydrate'),
    'server.jsx': entry('server'),
  });
  const settings = () => settingsOf(app, name === 'solid' && solid({ ssr: true }), dragoman());
  await build({ ...settings(), build: { ssr: 'server.jsx', outDir: 'out' } });
  const [head, body] = (await import(pathToFileURL(join(app.root, 'out/server.mjs')).href)).default;
  expect(body).toContain('Dzień dobry');
  app.edit('index.html', '<div id="app">', () => `${head}<div id="app">${body}`);
  await build(settings());
  const { page, texts, complaints } = await open(context, app);
  await page.getByRole('button').click();
  await texts().toEqual(IN_POLISH(2, '2 pliki'));
  expect(await page.evaluate(() => served.isConnected)).toBe(true);
  await page.getByLabel('Language').selectOption('es');
  await texts().toEqual(['HELLO <img src=x>, ADD TO 2000 NOW.', '2 FILES', 'SAVE CHANGES', 'GOOD MORNING']);
  expect(complaints).toEqual([]);
});

test('an app with no framework and no setup fetches its files from the site', async (context) => {
  const app = createApp({
    'public/languages.json': { English: 'en', Spanish: 'es' },
    'public/es.json': { 'Hello ${name}': 'Hola ${name}' },
    'main.jsx': `import { getLanguageCode, i18n, onLanguageChange, setLanguage } from 'dragoman-cms/runtime';
      const line = app.appendChild(document.createElement('p'));
      const show = () => (line.textContent = getLanguageCode() + ': ' + i18n('Hello \${name}', { name: 'Ann' }));
      onLanguageChange(show);
      show();
      line.onclick = () => setLanguage('en');`,
  });
  await build(settingsOf(app));
  const { page, texts } = await open(context, app);
  await texts().toEqual(['es: Hola Ann']);
  await page.locator('p').click();
  await texts().toEqual(['en: Hello Ann']);
});
