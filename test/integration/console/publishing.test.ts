import axe from 'axe-core';
import { expect, test } from 'vitest';
import { faultsOf } from '../../console/axe.ts';
import { signIn } from '../../console/browser.ts';
import { B, startServer } from '../../support/server.ts';
import { png } from './editor.ts';

const server = await startServer();
await server.ok('POST', '/descriptors', { key: 'mt', type: 'pseudo' });
await server.ok('PUT', '/projects/default', {
  locales: ['es', 'de'],
  delivery: { public: true, siteUrl: 'https://example.com' },
});
const mandatoryFeatures = {
  'f:multilingual': {},
  'f:locale': { locale: 'en' },
  'f:auto-translate': { service: 'mt' },
  'f:publishable': {},
  'f:routable': {},
};
await server.defineType('site:story', { body: { type: 'string', format: 'html' } }, { mandatoryFeatures });
const visit = async (address) => (await fetch(server.url + address)).status;
const publication = ({ _doc }) => server.ok('GET', `${B}/nodes/${_doc}/publication`);

async function storyWithImage(title) {
  const { _doc } = await server.create({ title: `Picture for ${title}` });
  await server.ok('POST', `${B}/nodes/${_doc}/attachments/default`, await png(), { 'content-type': 'image/png' });
  const image = `/delivery/default/nodes/${_doc}/attachments/default`;
  return {
    image,
    story: await server.create({ _type: 'site:story', title, body: `<p>Look. <img src="${image}"></p>` }),
  };
}

test('a story is previewed, and published with its image in some languages', async (context) => {
  const { story, image } = await storyWithImage('Mill');
  const page = await signIn(context, server, { role: 'editor', place: `content/${story._doc}` });
  await page.button('Preview').click();
  expect(await page.link('Open on the site').getAttribute('href')).toMatch(
    /^https:\/\/example.com\/en\/mill\?preview=./,
  );
  await expect.poll(() => page.dialog.locator('img').evaluate((it) => it.naturalWidth), { timeout: 30_000 }).toBe(7);
  await page.getByLabel('Language', { exact: true }).selectOption('es');
  await page.sees((await server.read(story, 'es')).title, page.dialog);
  await page.keyboard.press('Escape');

  expect(await visit(image)).toBe(404);
  await page.button('Publish').click();
  await page.dialog.getByLabel('German Pseudo-localized').uncheck();
  await page.sees('no real translation, in Spanish.');
  await page.button('Publish now').click();
  await page.button('Publish German').waitFor();
  expect((await publication(story)).locales).toEqual({ en: 'published', es: 'published', de: 'draft' });
  expect(await visit(image)).toBe(200);

  await page.box('Title').fill('Old mill');
  await page.save();
  await page.sees('Readers do not see the changes since');
  await page.open('content?publication=changed');
  await page.getByRole('row', { name: /Old mill Story Changed not in de/ }).waitFor();
  expect(await page.getByRole('row').count()).toBe(2);
  await page.link('Old mill').click();
  await page.button('Publish').click();
  await page.button('Publish now').click();
  await expect.poll(() => publication(story)).toMatchObject({ state: 'published', locales: { de: 'draft' } });
  await page.button('Publish German').click();
  await page.button('Unpublish German').waitFor();
});

test('a date makes a release, which says what it waits for, goes live with the image, and is taken back', async (context) => {
  const { story, image } = await storyWithImage('Fair');
  const page = await signIn(context, server, { role: 'editor', timezoneId: 'Europe/Madrid' });
  await page.getByLabel('Select Fair').check();
  await page.button('Publish').click();
  await page.getByRole('switch').check();
  await page.getByLabel('Date and time').fill('2040-05-01T09:00');
  await page.getByRole('combobox', { name: 'Wait for languages' }).fill('French');
  await page.button('Schedule').click();
  await page
    .getByRole('row', { name: /^Select Fair/ })
    .getByRole('link', { name: /May 1, 2040/ })
    .click();
  await page.sees('1 translation into French');
  const { rows } = await server.ok('GET', '/repositories/default/releases');
  expect(rows).toMatchObject([{ releaseDate: expect.stringMatching(/^2040-05-01T07:00/) }]);
  expect(await visit(image)).toBe(404);

  await page.button('Edit').click();
  await page.getByLabel('Date and time').fill('');
  await page.button('Remove French').click();
  await page.button('Save').click();
  await page.button('Take back').click();
  expect([(await publication(story)).state, await visit(image)]).toEqual(['published', 200]);
  await page.button('Take back', page.dialog).click();
  await page.sees('Taken back');
  expect((await publication(story)).state).toBe('draft');
});

test('a release is put together from the list, and takes the images when it is scheduled', async (context) => {
  const { story, image } = await storyWithImage('Regatta');
  const page = await signIn(context, server, { role: 'editor' });
  await page.getByLabel('Select Regatta').check();
  await page.button('Add to release').click();
  await page.box('Name').fill('Summer');
  await page.button('Add').click();
  await page.sees('Added to the release');
  await page.link('Releases').click();
  await page.link('Summer').click();
  await page.button('Schedule').click();
  await page.button('Publish now').click();
  await page.button('Take back').waitFor();
  expect([(await publication(story)).state, await visit(image)]).toEqual(['published', 200]);
});

test('axe finds nothing serious in folders, publishing, the trash, types and invitations', async (context) => {
  const { story } = await storyWithImage('Harbour');
  await server.ok('POST', `${B}/nodes?parentFolderPath=/Notes/Old`, { title: 'Note' });
  await server.ok('DELETE', `${B}/nodes/${(await server.create({ title: 'Scrap' }))._doc}`);
  const plan = { nodes: [story._doc], requireLocales: ['fr'] };
  const release = await server.ok('POST', '/repositories/default/releases', plan);
  await server.ok('POST', `/repositories/default/releases/${release._doc}/finalize`);
  const page = await signIn(context, server);
  await page.evaluate(axe.source);
  await page.getByLabel('Select Harbour').check();
  for (const [place, text, button] of [
    ['content', '1 selected'],
    ['content', '1 selected', 'Delete'],
    ['content?folder=root', 'Notes'],
    [`content/${story._doc}`, 'Publish with it', 'Publish'],
    [`content/${story._doc}`, 'Open on the site', 'Preview'],
    [`releases/${release._doc}`, 'It waits for'],
    ['trash', 'Scrap'],
    ['settings/types/site:story', 'Written in'],
    ['invitation/someone/code', 'Password again'],
  ]) {
    await page.open(place);
    if (button) await page.button(button).click();
    await page.sees(text);
    expect.soft(await faultsOf(page), `${place} ${button}`).toEqual([]);
    await page.keyboard.press('Escape');
  }
});
