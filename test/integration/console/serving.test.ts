import { once } from 'node:events';
import express from 'express';
import { expect, test } from 'vitest';
import { signIn } from '../../console/browser.ts';
import { client, master, startServer } from '../../support/server.ts';

const server = await startServer();

test('the page and its files need no token, and come under a strict policy', async () => {
  const anyone = client(server.url, '');
  const page = await anyone.call('GET', '/');
  expect(page.headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self';/);
  expect(page.headers.get('content-security-policy')).not.toMatch(/unsafe|\*|data:|http/);
  const [, script] = /src="\.([^"]+)"/.exec(page.text);
  const zipped = await anyone.call('GET', script);
  const plain = await anyone.call('GET', script, undefined, { 'accept-encoding': 'identity' });
  expect([zipped, plain].map(({ headers }) => headers.get('content-encoding'))).toEqual(['gzip', null]);
  expect(zipped.text).toBe(plain.text);
  expect(plain.headers.get('cache-control')).toContain('immutable');
  expect((await anyone.call('GET', '/assets/licenses.txt')).text).toMatch(/inter[\s\S]*preact[\s\S]*prosemirror-view/);
  expect((await anyone.call('GET', '/assets/..%2Findex.html')).status).toBe(404);
});

test('it works under a prefix, also without the closing slash', async (context) => {
  const outer = express().use('/cms', server.dragoman.handler).listen(0, '127.0.0.1');
  context.onTestFinished(() => outer.close().closeAllConnections());
  await once(outer, 'listening');
  const url = `http://127.0.0.1:${outer.address().port}/cms`;
  const page = await signIn(context, client(url));
  const node = await server.create({ title: 'Mounted', body: '<p>In a chunk of its own</p>' });
  await page.goto(`${url}#/content/${node._doc}`);
  await page.sees('In a chunk of its own', page.box('Body'));
});

test('markup in content is shown as text or without what could run or load', async (context) => {
  await server.ok('POST', '/descriptors', { key: 'mt', type: 'pseudo' });
  const markup = `<img src="/probe" onerror="alert(1)"><script>alert(2)</script><svg onload="alert(3)"></svg>
    <a href="javascript:alert(4)" style="color:red">Link</a><iframe src="/probe"></iframe><style>*{color:red}</style>`;
  const title = '<img src=/probe onerror=alert(5)>';
  await server.defineType('odd:type', { body: { type: 'string', format: 'html', title } }, { title });
  const node = await server.create(
    master({
      _type: 'odd:type',
      title,
      body: `<p>Safe</p>${markup}`,
      notes: `# Safe\n[a](javascript:alert(6))${markup}`,
    }),
  );
  await server.save(node, { body: `<p>Safe too</p>${markup}` });
  const page = await signIn(context, server);
  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  const active = page
    .getByRole('main')
    .locator('img[src], script, style, iframe, [onerror], [onload], [href^=javascript]');

  await page.getByRole('table').getByRole('link', { name: title, exact: true }).click();
  await page.getByRole('heading', { name: 'Safe' }).waitFor();
  await page.sees('Safe too');
  expect(await active.count()).toBe(0);
  await page.link('History').click();
  await page.sees('Version 2');
  expect(await active.count()).toBe(0);
  await page.open(`translate/${node._doc}/es`);
  await page.sees('Safe too', page.locator('.segment'));
  expect(await active.count()).toBe(0);
  for (const name of [title, 'Notes'])
    await page.getByRole('group', { name, exact: true }).getByRole('button', { name: 'Whole field' }).click();
  await page.sees('Safe too', page.locator('.source'));
  await page.locator('.source .link').first().click();
  expect(await active.count()).toBe(0);
  expect(await page.getByRole('heading', { level: 1 }).first().textContent()).toBe(title);
  expect(requests.filter((url) => url.includes('probe'))).toEqual([]);
});
