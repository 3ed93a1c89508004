import { expect, test } from 'vitest';
import { openBrowser, PASSWORD, signIn } from '../../console/browser.ts';
import { fillNewsroom } from '../../console/newsroom.ts';
import { startServer } from '../../support/server.ts';

const server = await startServer();
const article = await fillNewsroom(server, { type: 'pseudo' });

/** Signs in, and fails the test if the console ever asks for what the role may not do. */
async function signInAs(context, rights) {
  const page = await signIn(context, server, rights);
  const refused = [];
  page.on('response', (reply) => reply.status() >= 400 && refused.push(reply.url()));
  context.onTestFinished(() => expect(refused).toEqual([]));
  return page;
}

const linksIn = (page, name) => page.getByRole('navigation', { name }).getByRole('link').allTextContents();

test('a reader reads, in any language, and can change nothing', async (context) => {
  const page = await signInAs(context, { role: 'reader' });
  expect(await linksIn(page, 'Main')).toEqual(['Content', 'Media']);
  await page.link(article.title).waitFor();
  expect(await page.getByRole('row').count()).toBe(5);
  await page.link(article.title).click();
  await page.link('Spanish').click();
  await page.sees('El tren sale de la ciudad');
  expect(await page.getByRole('main').locator('button, input, textarea, [contenteditable]').count()).toBe(0);
  await page.open('settings/access');
  await page.sees('your role may not see it');
});

test('a translator changes only translations, and only in their locales', async (context) => {
  const page = await signInAs(context, { role: 'translator', locales: ['es'] });
  await page.link(article.title).click();
  await page.sees('large garden');
  expect(await page.getByRole('textbox').count()).toBe(0);
  await page.link('Spanish pseudo Stale').click();
  await page.box('Summary').waitFor();
  await page.link('German').click();
  await page.sees('German is not one of your languages');
  expect(await page.getByRole('textbox').count()).toBe(0);
  await page.link('Overview').click();
  await page.sees('1 stale');
  expect(await page.getByRole('heading', { level: 2 }).allTextContents()).toEqual(['Coverage', 'Bulk runs', 'XLIFF']);
  await page.link('Settings').click();
  await page.sees('cabaña');
  expect(await page.getByRole('main').getByRole('button').count()).toBe(0);
});

test('an editor has the whole overview, and of the settings only the glossary', async (context) => {
  const page = await signInAs(context, { role: 'editor', place: 'overview' });
  await page.sees('Paid for');
  await page.link('Settings').click();
  await page.button('Add a term').waitFor();
  expect(await linksIn(page, 'Settings')).toEqual(['Glossary']);
});

test('a sign-in link works once, and a wrong password is refused', async (context) => {
  const place = `sign-in/${await server.dragoman.signInCode()}`;
  const first = await openBrowser(context, server.url);
  await first.open(place);
  await first.sees('admin', first.account);
  const second = await openBrowser(context, server.url);
  await second.open(place);
  await second.sees('This link has been used or has expired');
  await second.getByLabel('User name').fill('nobody');
  await second.getByLabel('Password').fill('wrong');
  await second.button('Sign in').click();
  await second.sees('Wrong user name or password');
});

test('an expired token is renewed, and a session that has ended loses no draft', async (context) => {
  const page = await signIn(context, server, { role: 'editor', place: 'new/n:node' });
  await page.box('Title').fill('Not lost');
  await page.route('**/schemas/**', (route) => route.continue({ headers: { authorization: 'Bearer old' } }), {
    times: 1,
  });
  await Promise.all([page.waitForResponse(/oauth\/token/), page.reload()]);
  await page.box('Title').waitFor();

  await server.ok('PUT', `/users/${page.user}`, { password: `${PASSWORD}!` });
  expect(await page.save()).toBe(401);
  await page.getByLabel('User name').fill(page.user);
  await page.getByLabel('Password').fill(`${PASSWORD}!`);
  await page.keyboard.press('Enter');
  expect(await page.box('Title').inputValue()).toBe('Not lost');
});

test('a user changes their password, and signing out ends the token', async (context) => {
  const page = await signIn(context, server, { role: 'reader' });
  await page.account.click();
  await page.button('Change password').click();
  await page.box('Current password').fill(PASSWORD);
  await page.box('New password').fill('another long password');
  await page.keyboard.press('Enter');
  await page.sees('Password changed');
  await page.account.click();
  const [request] = await Promise.all([page.waitForRequest(/auth\/expire/), page.button('Sign out').click()]);
  await page.button('Sign in').waitFor();
  const { authorization } = request.headers();
  expect((await server.call('GET', '/auth/info', undefined, { authorization })).status).toBe(401);
});
