/** Starts examples/site as `npm run example` does, and uses it in Chromium, with Apertium's Spanish. */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import axe from 'axe-core';
import { afterAll, expect, test } from 'vitest';
import { openBrowser, signIn } from '../console/browser.ts';
import { needFound, needProgram } from '../support/optional.ts';
import { B, client } from '../support/server.ts';
import { testFolder } from '../support/store.ts';

const EXAMPLE = join(import.meta.dirname, '../../examples/site');
const [LIGHTHOUSE, FARO] = ['/en/articles/the-road-to-the-lighthouse', '/es/articulos/la-carretera-al-faro'];

let demo: ReturnType<typeof spawn> | undefined;
let started: ReturnType<typeof startDemo> | undefined;

afterAll(() => demo?.kill() && once(demo, 'close'));

const needPackages = (context) =>
  needFound(context, 'examples/site/node_modules', existsSync(join(EXAMPLE, 'node_modules')));

async function startDemo() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const data = testFolder();
  const env = { ...process.env, PORT: port, DRAGOMAN_PORT: '0', DRAGOMAN_DATA: data };
  demo = spawn(process.execPath, [join(EXAMPLE, 'demo.js')], { env });
  let output = '';
  await new Promise((resolve, reject) => {
    for (const stream of [demo.stdout, demo.stderr])
      stream.on('data', (text) => {
        output += text;
        if (output.includes('The site: ')) resolve();
      });
    demo.on('close', () => reject(new Error(output)));
  });
  const cms = client(/serving at (\S+)/.exec(output)[1], readFileSync(join(data, 'admin.token'), 'utf8').trim());
  return { cms, url: `http://127.0.0.1:${port}`, previewLink: /\S+\?preview=\S+/.exec(output)[0] };
}

/** A new visitor's tab, which may load from the site and from its Dragoman, and from nowhere else. */
async function visit(context, path) {
  needPackages(context);
  needProgram(context, 'apertium');
  started ??= startDemo();
  const site = await started;
  const page = await openBrowser(context, site.url);
  await page.context().route(`${site.cms.url}/**`, (route) => route.continue());
  await page.goto(site.url + path);
  return { ...site, page, heading: () => page.locator('h1').textContent() };
}

const isShown = (image) => expect.poll(() => image.evaluate((it) => it.complete && it.naturalWidth > 0)).toBe(true);

test('its types are up to date, and it passes astro check', async (context) => {
  needPackages(context);
  const { stdout } = await promisify(execFile)('npm', ['run', 'check'], { cwd: EXAMPLE }).catch((error) =>
    expect.fail(error.stdout + error.stderr),
  );
  expect(stdout).toContain('0 errors');
});

test('a visitor goes from the list to an article, switches to Spanish, and stays in it', async (context) => {
  const { page, url, heading } = await visit(context, '/');
  expect(await page.locator('.cards li').count()).toBe(4);
  await page.link('The road to the lighthouse').click();
  await page.link('Español').click();
  await page.waitForURL(url + FARO);
  expect([await heading(), await page.getAttribute('html', 'lang')]).toEqual(['La carretera al faro', 'es']);
  await isShown(page.locator('article').getByRole('img', { name: /^Un faro/ }));

  const links = await page.$$eval('link[hreflang]', (all) => all.map((it) => [it.hreflang, it.href]));
  expect(Object.fromEntries(links)).toEqual({
    en: url + LIGHTHOUSE,
    es: url + FARO,
    de: expect.stringContaining(`${url}/de/artikel/`),
    'x-default': url + LIGHTHOUSE,
  });
  expect(await page.getAttribute('.prose a', 'href')).toMatch(/^\/es\/articulos\/.*puerto$/);
});

test('every address of the sitemap is a page', async (context) => {
  const { url } = await visit(context, '/en');
  const addresses = (await (await fetch(`${url}/sitemap.xml`)).text()).match(/(?<=<loc>)[^<]+/g);
  expect(addresses).toEqual(expect.arrayContaining([`${url}/es`, url + FARO]));
  for (const address of addresses) expect([address, (await fetch(address)).status]).toEqual([address, 200]);
  expect((await fetch(`${url}/es/articulos/nada`)).status).toBe(404);
});

test('search finds the start of a Spanish word, and shows what was typed as text', async (context) => {
  const { page, heading } = await visit(context, '/es');
  const search = async (words) => {
    await page.getByRole('searchbox').fill(words);
    await Promise.all([page.waitForEvent('load'), page.keyboard.press('Enter')]);
    return page.locator('.cards h2').allTextContents();
  };
  expect(await search('kilómet')).toEqual(['La carretera al faro']);
  expect(await search('"><b>zebra')).toEqual([]);
  expect(await heading()).toBe('"><b>zebra');
});

test('the built client also runs in the browser, from another origin', async (context) => {
  const { page, url, cms } = await visit(context, '/en');
  const path = join(EXAMPLE, '../../dist/src/client/index.js');
  await page.route(`${url}/client.js`, (route) => route.fulfill({ path }));
  const found = await page.evaluate(`import('/client.js').then(({ createClient }) => {
    const client = createClient({ url: '${cms.url}', locale: 'es' });
    return Promise.all([client.get('journal:coast'), client.get('journal:missing')]);
  })`);
  expect(found).toEqual([expect.objectContaining({ title: 'La costa' }), undefined]);
});

test('pages pass axe and fit a phone, in light and dark', async (context) => {
  const { page, url } = await visit(context, '/es');
  await page.setViewportSize({ width: 340, height: 700 });
  for (const [path, colorScheme] of [
    ['/de', 'light'],
    [FARO, 'dark'],
  ]) {
    await page.emulateMedia({ colorScheme });
    await page.goto(url + path);
    await page.evaluate(axe.source);
    expect((await page.evaluate('axe.run()')).violations.map(({ id }) => id)).toEqual([]);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(340);
  }
});

test('an edit is seen in a preview, and by visitors in Spanish once it is published', async (context) => {
  const { page, url, cms, heading, previewLink } = await visit(context, FARO);
  const article = await cms.read({ _doc: 'journal:lighthouse' });
  const editor = await signIn(context, cms, { role: 'editor', place: `content/${article._doc}` });
  await editor.getByRole('textbox', { name: /^Title/ }).fill('The red house');
  expect(await editor.save()).toBe(200);
  await expect.poll(async () => (await cms.read(article, 'es')).title).toBe('La casa roja');

  await page.reload();
  expect(await heading()).toBe('La carretera al faro');

  await page.goto(previewLink);
  await page.link('The red house').click();
  await page.link('Español').click();
  await page.waitForURL(url + FARO);
  expect(await heading()).toBe('La casa roja');
  await isShown(page.locator('article .picture'));
  expect((await page.reload()).headers()['cache-control']).toBe('no-store');
  await Promise.all([page.waitForEvent('load'), page.link('Salir de la vista previa').click()]);
  expect(await heading()).toBe('La carretera al faro');

  await cms.ok('POST', `${B}/nodes/${article._doc}/publish?wait=true`, {});
  await page.reload();
  expect(await heading()).toBe('La casa roja');
});

test('a changed slug redirects, and a script in a text does not run', async (context) => {
  const { page, url, cms } = await visit(context, '/en');
  const { _doc } = await cms.read({ _doc: 'journal:village' });
  const body = `<p>Safe.</p><script>alert(1)</script><img alt="" onload="alert(2)" src="/delivery/default/nodes/${_doc}/attachments/default">`;
  await cms.save({ _doc }, { slug: 'белое-село', body });
  await cms.ok('POST', `${B}/nodes/${_doc}/publish?wait=true`, {});
  await page.goto(`${url}/en/articles/the-white-village`);
  expect(decodeURI(page.url())).toBe(`${url}/en/articles/белое-село`);
  await page.locator('.prose').scrollIntoViewIfNeeded();
  await isShown(page.locator('.prose img'));
  expect(await page.locator('.prose').innerHTML()).not.toContain('alert');
});

test('a preview token that is no longer good says so, once', async (context) => {
  const { page, heading } = await visit(context, '/en?preview=expired');
  await page.sees('This preview has expired');
  await page.reload();
  expect(await heading()).toBe('Small journeys, on foot');
});
