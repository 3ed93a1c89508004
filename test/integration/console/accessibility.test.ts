import axe from 'axe-core';
import { expect, test } from 'vitest';
import { faultsOf } from '../../console/axe.ts';
import { signIn } from '../../console/browser.ts';
import { fillNewsroom } from '../../console/newsroom.ts';
import { startServer } from '../../support/server.ts';

const server = await startServer();
const article = await fillNewsroom(server, { type: 'pseudo' });
const failed = await server.create({
  _type: 'news:article',
  title: 'Lost',
  _features: { 'f:auto-translate': { service: 'gone' } },
});

/** Each page, with a text that shows it is ready, and then buttons that open more of it. */
const pages = () => [
  ['content', article.title, 'New'],
  [`content/${article._doc}`, 'large garden', /^Auto-translate/, 'More options', 'Add a feature'],
  [`content/${article._doc}`, 'large garden', 'Link', 'Link to content…'],
  ['media', 'No files yet'],
  [`content/${article._doc}?tab=json`, '"_qname"'],
  [`content/${article._doc}?tab=history`, 'Version 1'],
  [`translate/${article._doc}/es`, 'large garden', 'Whole field', 'History'],
  [`translate/${article._doc}/ar`, 'large garden', 'Add a term'],
  ['review', article.title],
  [`translate/${failed._doc}/es`, 'Retry'],
  ['overview', 'Paid for', 'New run'],
  ['settings/services', 'Provider', 'Add a service', /^Large language model/],
  ['settings/languages', 'Arabic'],
  ['settings/site', 'Address of the site'],
  ['settings/glossary', 'cabaña', 'Add a term'],
  ['settings/definitions', 'news:article'],
  ['settings/definitions/news:article', '"properties"'],
  ['settings/access', 'Created', 'Invite someone'],
  ['settings/audit', article.title, /^Account/],
];

test('axe finds nothing serious on any page, in light or dark, and each fits a phone', async (context) => {
  const page = await signIn(context, server);
  await page.evaluate(axe.source);
  for (const [place, text, ...buttons] of pages()) {
    await page.open(place);
    await page.sees(text);
    expect.soft(await faultsOf(page), place).toEqual([]);
    for (const name of buttons) {
      await page.button(name).first().click();
      expect.soft(await faultsOf(page), `${place}, ${name}`).toEqual([]);
    }
    await page.keyboard.press('Escape');
  }
  await page.open('sign-in');
  await page.button('Sign in').waitFor();
  expect(await faultsOf(page)).toEqual([]);
});

test('a dialog takes the keyboard, and gives it back', async (context) => {
  const page = await signIn(context, server, { place: 'settings/glossary' });
  const focused = () => page.evaluate(() => (document.activeElement.labels?.[0] ?? document.activeElement).textContent);
  await page.button('Add a term').press('Enter');
  await expect.poll(focused).toBe('Term');
  await page.keyboard.press('Escape');
  await expect.poll(focused).toBe('Add a term');
});
