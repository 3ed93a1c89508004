import { readFile } from 'node:fs/promises';
import { afterAll, expect, test } from 'vitest';
import { signIn } from '../../console/browser.ts';
import { fillNewsroom } from '../../console/newsroom.ts';
import { B, client, startServer } from '../../support/server.ts';
import { startGoogle } from '../../support/services/google.ts';

const [server, google] = await Promise.all([startServer(), startGoogle()]);
const article = await fillNewsroom(server, google.descriptor('mt', { budget: 50_000 }));

afterAll(() => google.stop());

test('the overview has the usage that the API reports, and coverage leads to the content', async (context) => {
  await server.ok('POST', `${B}/nodes/${article._doc}/touch?wait=true`);
  const { total, budget } = await server.ok('GET', '/descriptors/mt/usage');
  const [paid, saved, left] = [total.characters, total.charactersSaved, budget.left].map((it) =>
    it.toLocaleString('en'),
  );
  const page = await signIn(context, server, { place: 'overview' });
  await page.getByRole('img', { name: `${paid} paid for, ${saved} saved` }).waitFor();
  await page.sees(left);
  await page.link('1 stale').click();
  await page.link(article.title).waitFor();
  expect(await page.getByRole('row').count()).toBe(2);
  await page.getByLabel('Type').selectOption('n:node');
  await page.sees('Nothing matches');
});

test('a bulk run is estimated, paused, cancelled, and another finishes', async (context) => {
  await server.ok('PUT', '/projects/default', { locales: ['es', 'de', 'ar', 'fr'] });
  const page = await signIn(context, server, { role: 'editor', place: 'overview' });
  async function start() {
    await page.button('New run').click();
    await page.sees('3 translations of 3 items');
    await page.button('Start the run').click();
  }
  google.fail(503);
  await start();
  await page.button('Pause').click();
  await page.button('Resume').waitFor();
  await page.button('Cancel').click();
  await page.sees('Cancelled');
  google.recover();
  await start();
  await page.sees('Finished');
  expect(
    await page
      .getByRole('progressbar')
      .first()
      .evaluate((it) => it.position),
  ).toBe(1);
  expect((await server.read(article, 'fr')).title).toBe(`[fr] ${article.title}`);
});

test('XLIFF goes out and comes back', async (context) => {
  const page = await signIn(context, server, { role: 'translator', locales: ['de'], place: 'overview' });
  await page.button('Export').click();
  const [download] = await Promise.all([page.waitForEvent('download'), page.button('Download').click()]);
  const returned = (await readFile(await download.path(), 'utf8')).replace(`[de] ${article.title}`, 'Eine Woche');
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), page.button('Import').click()]);
  await chooser.setFiles({ name: 'de.xlf', mimeType: 'text/xml', buffer: Buffer.from(returned) });
  await page.sees('1 sentence imported');
  expect((await server.read(article, 'de')).title).toBe('Eine Woche');
});

test('a service is tested before it is saved, and its secret is neither shown nor lost', async (context) => {
  const page = await signIn(context, server, { place: 'settings/services' });
  await page.button('Edit mt').click();
  expect(await page.box('API key').inputValue()).toBe('********');
  await page.getByText('Budget, price and more').click();
  await page.getByLabel('Budget').fill('60000');
  await page.button('Test').click();
  await page.sees('It works');
  expect((await server.ok('GET', '/descriptors/mt')).configuration.budget).toBe(50_000);
  await page.getByLabel('Budget').fill('70000');
  await page.getByText('It works').waitFor({ state: 'detached' });
  await page.button('Save').click();
  await page.sees('Service saved');
  expect((await server.ok('GET', '/descriptors/mt')).configuration.budget).toBe(70_000);
  expect((await server.ok('POST', '/descriptors/mt/test')).ok).toBe(true);
});

test('a glossary term is added, changed and deleted', async (context) => {
  const terms = async () => (await server.ok('GET', '/projects/default/glossary?text=river')).rows;
  const page = await signIn(context, server, { role: 'editor', place: 'settings/glossary' });
  await page.button('Add a term').click();
  await page.box('Term').fill('river');
  await page.keyboard.press('Enter');
  await page.button('Edit river').click();
  await page.box('Translation').fill('río');
  await page.getByLabel('Language of the translation').fill('es');
  await page.button('Save').click();
  await expect.poll(terms).toMatchObject([{ translation: 'río', locale: 'es' }]);
  await page.button('Delete river').click();
  await page.button('Delete').click();
  await expect.poll(terms).toEqual([]);
});

test('deleting the only row of the last page leads to the page before', async (context) => {
  const entries = Array.from({ length: 26 }, (_, at) => ({ term: `zone ${100 + at}` }));
  await server.ok('POST', '/projects/default/glossary/bulk', { entries });
  const page = await signIn(context, server, { role: 'editor', place: 'settings/glossary' });
  await page.getByLabel('Find a term').fill('zone');
  await page.sees('1–25 of 26');
  await page.button('Next page').click();
  await page.button('Delete zone 125').click();
  await page.button('Delete').click();
  await page.button('Edit zone 100').waitFor();
});

test('auto-translate starts with a service that is switched on, and Ctrl+S saves with Caps Lock on', async (context) => {
  await server.ok('POST', '/descriptors', { key: 'a-retired-one', type: 'pseudo', enabled: false });
  const node = await server.create({ title: 'Plain' });
  const page = await signIn(context, server, { role: 'editor', place: 'content' });
  const held = new Promise((resolve) => page.route(/\/descriptors/, resolve, { times: 1 }));
  await page.open(`content/${node._doc}`);
  const services = await held;
  await page.box('Title').waitFor();
  expect(await page.button('Make multilingual').count()).toBe(0);
  await services.continue();
  await page.button('Make multilingual').click();
  await page.button('Add auto-translate').click();
  await page.keyboard.press('Control+S');
  await page.sees(/^Saved$/);
  expect((await server.read(node))._features['f:auto-translate']).toEqual({ service: 'mt' });
});

test('a node shows more attachments than a page has by default', async (context) => {
  const node = await server.create({ title: 'Archive' });
  for (let at = 100; at <= 200; at++) await server.ok('POST', `${B}/nodes/${node._doc}/attachments/file-${at}`, 'text');
  const page = await signIn(context, server, { role: 'editor', place: `content/${node._doc}` });
  await page.button('Download file-200').waitFor();
});

test('a definition is refused with the reason, mended, and then has a form', async (context) => {
  const definition = { _type: 'd:type', _qname: 'news:memo', title: 'Memo', properties: { to: { type: 'string' } } };
  const page = await signIn(context, server, { place: 'settings/definitions/new' });
  await page.typeJson('The definition as JSON', { ...definition, _parent: 'news:nothing' });
  await page.save();
  await page.sees('news:nothing', page.getByRole('alert'));
  await page.typeJson('The definition as JSON', definition);
  await page.save();
  await page.getByRole('heading', { name: 'news:memo' }).waitFor();
  await page.link('Content').click();
  await page.button('New').click();
  await page.dialog.getByRole('link', { name: /^Memo/ }).click();
  await page.box('To').fill('All');
  expect(await page.save()).toBe(200);
});

test('users and tokens are made with their rights, and a token is revoked', async (context) => {
  const page = await signIn(context, server, { place: 'settings/access' });
  await page.button('Invite someone').click();
  await page.box('Name').fill('german-desk');
  await page.getByLabel('Role').selectOption({ index: 2 });
  await page.getByRole('combobox', { name: 'Languages' }).fill('German');
  await page.button('Make a link').click();
  await page.button('Edit german-desk').waitFor();
  expect(await server.ok('GET', '/users/german-desk')).toMatchObject({ role: 'translator', locales: ['de'] });

  await page.button('New token').click();
  await page.keyboard.type('website\n');
  const website = client(
    server.url,
    await page.getByRole('region', { name: 'API tokens' }).locator('.secret').textContent(),
  );
  expect((await website.ok('GET', '/auth/info')).user).toMatchObject({ name: 'website', role: 'reader' });
  await page.button('Revoke website').click();
  await page.button('Revoke').click();
  await expect.poll(async () => (await website.call('GET', '/auth/info')).status).toBe(401);
});

test('the content list pages, and another project has content of its own', async (context) => {
  const { repositoryId } = await server.ok('POST', '/projects', { title: 'Archive' });
  for (let year = 2000; year < 2026; year++)
    await server.ok('POST', `/repositories/${repositoryId}/branches/master/nodes`, { title: `Year ${year}` });
  const page = await signIn(context, server);
  await page.getByLabel('Project').selectOption({ label: 'Archive' });
  await page.sees('1–25 of 26');
  await page.button('Next page').click();
  await page.sees('26–26 of 26');
  await page.getByRole('link', { name: /^Year/ }).click();
  await page.box('Title').waitFor();
});

test('the audit log is filtered, and a list that fails to load says so and recovers', async (context) => {
  const page = await signIn(context, server);
  await page.route('**/audit/query*', (route) => route.abort(), { times: 1 });
  await page.open('settings/audit');
  await page.sees('The server cannot be reached');
  await page.button('Try again').click();
  await page.getByLabel('Action').selectOption('DELETE');
  await page.sees('Nothing matches');
  await page.getByLabel('Action').selectOption('UPDATE');
  await page.getByRole('row', { name: `${article.title} Update summary admin` }).waitFor();
});
