import { expect, test } from 'vitest';
import { openBrowser } from '../../console/browser.ts';
import { B, startServer } from '../../support/server.ts';
import { startGoogle } from '../../support/services/google.ts';

test('from an empty server to a corrected translation that follows its master', async (context) => {
  const [server, google] = await Promise.all([startServer(), startGoogle()]);
  context.onTestFinished(google.stop);
  const page = await openBrowser(context, server.url);
  await page.open(`sign-in/${await server.dragoman.signInCode()}`);
  await page.sees('No content yet');
  expect(page.url()).toBe(`${server.url}/#/content`);

  await page.link('Settings').click();
  await page.button('Add a service').click();
  await page.getByRole('button', { name: /^Google/ }).click();
  await page.box('API key').fill('a-wrong-key');
  await page.box('Endpoint').fill(google.endpoint);
  await page.button('Test').click();
  await page.sees('The translation service refused its key');
  await page.box('API key').fill(google.apiKey);
  await page.button('Test').click();
  await page.sees('WINTER IS COMING.');
  await page.button('Save').click();
  await page.sees('Service saved');

  await page.link('Languages').click();
  await page.getByRole('combobox', { name: 'Languages' }).fill('Spanish, de; zh');
  await page.keyboard.press('Enter');
  await page.button('Save').click();
  await page.sees('Languages saved');

  await page.link('Content').click();
  await page.button('New').click();
  await page.box('Title').fill('Winter is Coming');
  await page.button('Make multilingual').click();
  await page.button('Add auto-translate').click();
  const release = google.hold();
  await page.button('Save').click();
  await page.link('Spanish Translating').waitFor();
  await page.link('Content', page.getByRole('banner')).click();
  await page.link('es, Spanish: Translating').waitFor();
  release();
  for (const name of ['de, German', 'zh, Chinese', 'es, Spanish']) await page.link(`${name}: Up to date`).waitFor();

  await page.link('es, Spanish: Up to date').click();
  await page.sees('Machine', page.group('Title'));
  expect(await page.box('Title').textContent()).toBe('WINTER IS COMING');
  await page.reword('Title', 'Se acerca el invierno');
  await page.button('Lock').click();
  await page.button('Locked').waitFor();
  await page.sees('Reviewed by admin');

  await page.link('Original').click();
  await page.link('JSON').waitFor();
  await page.box('Title').fill('Summer is Coming');
  await page.button('Save').click();
  await page.link('Spanish Stale').click();
  await page.sees('SUMMER IS COMING');
  expect(await page.locator('.panel-part > .difference del').allTextContents()).toEqual(['Winter']);
  expect(await page.locator('.panel-part > .difference ins').allTextContents()).toEqual(['Summer']);
  expect(await page.box('Title').textContent()).toBe('Se acerca el invierno');

  await page.reword('Title', 'Se acerca el verano');
  await page.keyboard.press('Control+Enter');
  await page.sees('Nothing else in Spanish is waiting');
  const titles = async (locale) => (await server.ok('GET', `${B}/nodes?locale=${locale}`)).rows.map((it) => it.title);
  expect(await titles('es')).toContain('Se acerca el verano');
  expect(await titles('de')).toContain('[de] Summer is Coming');

  await page.link('Content').click();
  await page.getByRole('searchbox').fill('otoño');
  await page.sees('Nothing matches');
  await page.getByRole('searchbox').fill('verano');
  await page.link('Summer is Coming').waitFor();
  await page.link('es, Spanish: Approved').waitFor();
});
