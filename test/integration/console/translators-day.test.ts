/** Follows docs/guides/translators-day.md in a browser. With `PICTURES=1` it also retakes that page's pictures. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openBrowser, PASSWORD } from '../../console/browser.ts';
import { MANUAL, ROOT } from '../../docs/pages.ts';
import { examplesOf, run, startReader } from '../../docs/reader.ts';
import { needProgram } from '../../support/optional.ts';
import { client } from '../../support/server.ts';

const GUIDE = 'docs/guides/translators-day.md';

test("a translator's day goes as the guide says, and every label that it names is on the screen", async (context) => {
  needProgram(context, 'apertium');
  const reader = await startReader(context);
  await reader.follow(examplesOf('docs/guides/first-site.md'));
  const commands = examplesOf(GUIDE);
  const labels = new Set();
  /** Notes a label of the guide, which the caller then finds on the page. */
  const label = (text) => labels.add(text) && text;

  const admin = await openBrowser(context, reader.url);
  const token = (await run(reader, 'cat', ['data/admin.token'])).trim();
  await client(reader.url, token).ok('PUT', '/users/admin', { password: PASSWORD });
  await admin.open('content');
  await admin.getByLabel('User name').fill('admin');
  await admin.getByLabel('Password').fill(PASSWORD);
  await admin.keyboard.press('Enter');
  await admin.link(label('Settings')).click();
  await admin.link(label('Users and tokens')).click();
  await admin.button(label('Invite someone')).click();
  await admin.box(label('Name')).fill('spanish-desk');
  await admin.getByLabel(label('Role')).selectOption({ index: 2 });
  await admin.getByRole('combobox', { name: label('Languages') }).fill('Spanish');
  await admin.button(label('Make a link')).click();

  const page = await openBrowser(context, reader.url, { viewport: { width: 1360, height: 620 }, locale: 'en-GB' });
  async function picture(name, height) {
    if (!process.env.PICTURES) return;
    const clip = { x: 0, y: 0, width: 1360, height };
    await page.screenshot({ path: join(ROOT, 'docs/images', name), clip, animations: 'disabled' });
  }
  async function retype(name, from, to) {
    await page.reword(name, (await page.box(name).textContent()).replace(from, to));
  }
  await page.goto(await admin.locator('.secret').textContent());
  await page.box('Password').fill(PASSWORD);
  await page.box('Password again').fill(PASSWORD);
  await page.keyboard.press('Enter');

  await page.link(label('Review')).click();
  await page.getByRole('heading', { name: 'Review' }).waitFor();
  await page.link('The red house').waitFor();
  await picture('review-queue.png', 298);
  await page.link('The red house').click();
  await retype('Body, sentence 2', 'tocan', 'juegan');
  await page.keyboard.press('Enter');
  await page.button('Unreviewed 3').waitFor();
  await page.getByRole('button', { name: label('Confirm') }).click();
  await page.button('Unreviewed 2').waitFor();
  await reader.follow(commands.splice(0, 2));

  await page.box('Body, sentence 1').click();
  await page.button(label('Add a term')).click();
  await page.box(label('Term in English')).fill('garden');
  await page.box(label('In Spanish')).fill('jardín');
  await page.button(label('Add')).click();
  await page.getByRole('button', { name: /garden.*jardín/ }).waitFor();
  for (const name of ['Lock', 'Whole field', 'History']) await page.button(label(name)).first().waitFor();
  const approve = page.getByRole('button', { name: label('Approve and next') });
  await approve.click();
  await page.sees(label('Nothing else in Spanish is waiting'));

  await reader.follow(commands.splice(0, 1));
  await page.reload();
  await page.link('Review').click();
  await page.link('The red house').click();
  await page.box('Body, sentence 2').click();
  for (const text of ['What changed in the original', 'Suggestions', 'Earlier wording']) await page.sees(label(text));
  expect(await page.locator('.segment-source').allTextContents()).toEqual(['The children play there every afternoon.']);
  await picture('changed-sentence.png', 620);
  await page.keyboard.press('Control+1');
  await page.sees('juegan', page.box('Body, sentence 2'));
  await retype('Body, sentence 2', 'todos los días', 'todas las tardes');
  await approve.click();
  await page.sees('Nothing else in Spanish is waiting');
  await reader.follow(commands);

  expect(new Set(MANUAL.find(({ name }) => name === GUIDE).bold)).toEqual(labels);
});
