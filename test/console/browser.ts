import { type Browser, chromium } from 'playwright-core';
import { afterAll, expect, vi } from 'vitest';
import { needProgram } from '../support/optional.ts';

const NO_BACKGROUND_NETWORKING = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

export const PASSWORD = 'a long enough password';

vi.setConfig({ testTimeout: 300_000 });

let browser: Promise<Browser> | undefined;
let users = 0;

afterAll(async () => (await browser)?.close());

/**
 * A tab in a new profile, whose browser asks for Spanish. The test fails if a script throws, the
 * Content-Security-Policy is violated, an alert opens or anything is asked of another origin.
 */
export async function openBrowser(test, url, options = {}) {
  const executablePath = needProgram(test, 'chromium', 'chromium-browser', 'google-chrome');
  browser ??= chromium.launch({ executablePath, args: NO_BACKGROUND_NETWORKING });
  const profile = await (await browser).newContext({ locale: 'es-ES', ...options });
  const faults = [];
  await profile.exposeFunction('reportFault', (fault) => faults.push(fault));
  await profile.addInitScript(() =>
    addEventListener('securitypolicyviolation', (it) => reportFault(`${it.violatedDirective} ${it.blockedURI}`)),
  );
  await profile.route(
    ({ origin }) => origin !== new URL(url).origin,
    (route) => faults.push(route.request().url()) && route.abort(),
  );
  profile.on('weberror', (error) => faults.push(error.error().stack));
  profile.on('dialog', (dialog) => faults.push(`${dialog.type()} ${dialog.message()}`) && dialog.dismiss());
  test.onTestFinished(async () => {
    await profile.close();
    expect(faults).toEqual([]);
  });
  return newTab(profile, url);
}

/** Playwright ignores the letter case of a string, and case is all that tells a stand-in's Spanish from its source. */
function inItsCase(text) {
  return text instanceof RegExp ? text : new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
}

/** A page with short names for what tests do most. */
export async function newTab(profile, url) {
  const page = await profile.newPage();
  const named =
    (role) =>
    (name, within = page) =>
      within.getByRole(role, { name, exact: true });
  return Object.assign(page, {
    button: named('button'),
    link: named('link'),
    box: named('textbox'),
    group: named('group'),
    account: page.getByRole('button', { name: /^Account of/ }),
    dialog: page.getByRole('dialog'),
    open: (place) => page.goto(`${url}/#/${place}`),
    sees: (text, within = page) => within.getByText(inItsCase(text)).first().waitFor(),
    /** Saves from the keyboard, and waits for the server's answer. */
    async save() {
      const answer = page.waitForResponse(
        (it) => it.request().method() !== 'GET' && /\/nodes(\/\w+(\/i18n\/segments\/[\w-]+)?)?$/.test(it.url()),
      );
      await page.keyboard.press('Control+s');
      return (await answer).status();
    },
    /** Types over a sentence of a translation. */
    async reword(name, text) {
      await page.box(name).click();
      await page.keyboard.press('Control+a');
      await page.keyboard.insertText(text);
    },
    /** Replaces all that a JSON editor holds. */
    async typeJson(name, text) {
      await page.box(name).click();
      await page.keyboard.press('Control+a');
      await page.keyboard.insertText(typeof text === 'string' ? text : JSON.stringify(text));
    },
  });
}

/** Makes a user, who signs in with their password at `place`. */
export async function signIn(
  test,
  server,
  { role = 'admin', locales = undefined, place = 'content', ...options } = {},
) {
  const name = `${role}-${++users}`;
  await server.ok('POST', '/users', { name, role, locales, password: PASSWORD });
  const page = await openBrowser(test, server.url, options);
  await page.open(place);
  await page.getByLabel('User name').fill(name);
  await page.getByLabel('Password').fill(PASSWORD);
  await page.keyboard.press('Enter');
  await page.account.waitFor();
  return Object.assign(page, { user: name });
}
