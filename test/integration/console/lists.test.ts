import { expect, test } from 'vitest';
import { signIn } from '../../console/browser.ts';
import { B, startServer } from '../../support/server.ts';

const server = await startServer();
await server.defineType('blog:post', { title: { type: 'string' } }, { title: 'Post' });
await server.defineType('blog:desk', { name: { type: 'string' } }, { title: 'Desk' });
const file = (title, folder) =>
  server.ok('POST', `${B}/nodes?parentFolderPath=${folder}`, { _type: 'blog:post', title });
const pathOf = async ({ _doc }) => (await server.call('GET', `${B}/nodes/${_doc}/path`)).body.path;
const names = (page) => page.locator('td.lead').allTextContents();

test('deleting a folder says what will go, and is undone from the toast and from the trash', async (context) => {
  const post = await file('Harvest', '/Archive/Autumn');
  await file('Frost', '/Archive');
  const page = await signIn(context, server, { role: 'editor' });
  async function remove() {
    await page
      .getByRole('row', { name: /Archive Folder · 2 items/ })
      .getByRole('checkbox')
      .check();
    await page.button('Delete').click();
    await page.sees('2 × Post', page.dialog);
    await page.button('Delete 4 items').click();
    await page.sees('No content yet');
  }
  await remove();
  await page.button('Undo').click();
  await remove();
  await page.link('Trash').click();
  await page.button('Restore Archive').click();
  await page.sees('The trash is empty');
  expect(await pathOf(post)).toBe('/Archive/Autumn/Harvest');
});

test('rows without a title are named, sorted, found as they are typed, and named in the trash', async (context) => {
  for (const name of ['sport', 'Travel', 'Économie']) await server.create({ _type: 'blog:desk', name });
  const page = await signIn(context, server, { role: 'editor' });
  await page.link('Desk').click();
  await page.getByLabel('Order').selectOption('A to Z');
  await expect.poll(() => names(page)).toEqual(['Économie', 'sport', 'Travel']);
  await page.getByRole('searchbox').fill('trav');
  await expect.poll(() => names(page)).toEqual(['Travel']);
  await page.getByLabel('Select all on this page').check();
  await page.button('Delete').click();
  await page.button('Delete', page.dialog).click();
  await page.sees('Nothing matches');
  await page.link('Trash').click();
  await page.button('Restore Travel').waitFor();
});

test('items are created, duplicated and moved in folders', async (context) => {
  const post = await file('Thaw', '/Seasons');
  const page = await signIn(context, server, { role: 'editor', place: 'content?folder=root' });
  await page.getByRole('link', { name: /^Seasons/ }).click();
  await page.link('Thaw').waitFor();
  await page.button('New folder').click();
  await page.keyboard.type('Spring\n');
  for (const copy of ['Thaw (copy)', 'Thaw (copy 2)']) {
    await page.getByLabel('Select Thaw', { exact: true }).check();
    await page.button('Duplicate').click();
    await page.link(copy).waitFor();
    await page.button('Duplicate').waitFor({ state: 'detached' });
  }
  await page.getByLabel('Select Thaw', { exact: true }).check();
  await page.button('Move').click();
  for (const name of [/^Seasons/, /^Spring/, 'Move here']) await page.dialog.getByRole('button', { name }).click();
  await expect.poll(() => pathOf(post)).toBe('/Seasons/Spring/Thaw');

  await page.getByRole('link', { name: /^Spring 1 item/ }).click();
  await page.link('Seasons').waitFor();
  await page.button('New').click();
  await page.link('Post', page.dialog).click();
  await page.box('Title').fill('Thaw');
  await page.button('Save').click();
  await page.sees('That folder already has an item called “Thaw”');
  await page.box('Title').fill('Blossom');
  await page.button('Save').click();
  await page.link('History').waitFor();
  await server.ok('GET', `${B}/nodes/root?path=/Seasons/Spring/Blossom`);
});
