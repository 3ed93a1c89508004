import { expect, test } from 'vitest';
import { openBrowser, PASSWORD, signIn } from '../../console/browser.ts';
import { B, startServer } from '../../support/server.ts';

const server = await startServer();
await server.ok('POST', '/descriptors', { key: 'mt', type: 'pseudo' });
await server.ok('PUT', '/projects/default', { locales: ['es'] });

test('a type is built in a form, with translation and publishing switched on', async (context) => {
  const page = await signIn(context, server, { place: 'settings/types/new' });
  await page.box('Name').fill('Press release');
  for (const [at, kind] of Object.entries({ 3: 'Choice', 4: 'Image or other item', 5: 'Web address', 6: 'Tags' })) {
    await page.button('Add a field').click();
    await page.box('Name of the field').last().pressSequentially(kind);
    await page.group(`Field ${at}`).getByLabel('Kind').selectOption(kind);
  }
  await page.button('Save').click();
  await page.sees('Choice needs at least one choice');
  await page.getByLabel('Choices').fill('News, Guide');
  await page.keyboard.press('Enter');
  for (const name of ['Translation', 'Publishing']) await page.getByRole('switch', { name }).check();
  await page.button('JSON').click();
  await page.sees('custom:pressRelease');
  await page.button('Save').click();
  await page.sees('Type saved');

  const node = await server.create({ _type: 'custom:pressRelease', title: 'Hello', choice: 'Guide' });
  expect((await server.ok('GET', `${B}/nodes/${node._doc}/publication`)).locales).toEqual({ en: 'draft', es: 'draft' });
});

test('the form keeps what it has no input for, saves a new order, and warns before items leave the site', async (context) => {
  const properties = {
    name: { type: 'string', maxLength: 9 },
    place: { type: 'object', properties: { city: { type: 'string' } } },
  };
  await server.defineType('site:shop', properties);
  await server.create({ _type: 'site:shop', name: 'Corner' });
  const page = await signIn(context, server, { place: 'settings/types/site:shop' });
  await page.button('Move Place up').click();
  await page.button('Save').click();
  await page.sees('Type saved');
  const saved = (await server.ok('GET', `${B}/definitions/site:shop`)).properties;
  expect(Object.entries(saved)).toEqual(Object.entries(properties).reverse());
  await page.getByRole('switch', { name: 'Publishing' }).check();
  await page.sees('1 existing item will leave the site');
});

test('someone is invited into one project, and the link sets their password once', async (context) => {
  const { _doc } = await server.ok('POST', '/projects', { title: 'Shop' });
  const page = await signIn(context, server, { place: 'settings/access' });
  await page.button('Invite someone').click();
  await page.box('Name').fill('shop desk@example.com');
  await page.dialog.getByLabel('Shop').check();
  await page.button('Make a link').click();
  const link = await page.locator('.secret').textContent();
  await page.sees('Invited');

  const guest = await openBrowser(context, server.url);
  for (const outcome of ['No content yet', 'This link has been used']) {
    await guest.goto(link);
    await guest.box('Password').fill(PASSWORD);
    await guest.box('Password again').fill(PASSWORD);
    await guest.keyboard.press('Enter');
    await guest.sees(outcome);
  }
  expect(await server.ok('GET', '/users/shop%20desk@example.com')).toMatchObject({ role: 'editor', projects: [_doc] });
});

test('the site gets an address and is made public, and its other delivery settings stay', async (context) => {
  await server.ok('PUT', '/projects/default', { locales: ['es'], delivery: { maxAge: 5 } });
  const visit = async () => (await fetch(`${server.url}/delivery/default/nodes`)).status;
  const project = () => server.ok('GET', '/projects/default');
  const page = await signIn(context, server, { place: 'settings/site' });
  await page.box('Address of the site').fill('example.com');
  await page.getByRole('switch', { name: 'Public' }).check();
  await page.button('Save').click();
  await page.sees('Must be a whole address');
  expect(await visit()).toBe(401);

  await page.box('Address of the site').fill(' https://example.com/blog ');
  await page.button('Save').click();
  await page.sees('Site settings saved');
  const delivery = { maxAge: 5, public: true, siteUrl: 'https://example.com/blog' };
  expect(await project()).toMatchObject({ locales: ['es'], delivery });
  expect(await visit()).toBe(200);

  await page.box('Address of the site').fill('');
  await page.getByRole('switch', { name: 'Public' }).uncheck();
  await page.button('Save').click();
  await expect.poll(async () => (await project()).delivery, { timeout: 30_000 }).toEqual({ maxAge: 5, public: false });
});
