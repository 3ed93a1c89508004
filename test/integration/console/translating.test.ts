import { afterAll, expect, test } from 'vitest';
import { signIn } from '../../console/browser.ts';
import { B, master, startServer } from '../../support/server.ts';
import { startGoogle } from '../../support/services/google.ts';

const [server, google] = await Promise.all([startServer(), startGoogle()]);
await server.ok('POST', '/descriptors', google.descriptor('mt'));

afterAll(() => google.stop());

const translate = (context, node, locale, role = 'translator') =>
  signIn(context, server, { role, place: `translate/${node._doc}/${locale}` });

test('a stale field takes the suggestion or is confirmed, and holds up approval until then', async (context) => {
  const node = await server.create(master({ title: 'Red', parts: [{ name: 'Small' }], price: 3 }, { keepEdits: true }));
  const page = await translate(context, node, 'es');
  const part = 'Parts › Item 1 › Name';
  await page.reword('Title', 'Rojo');
  await page.reword(part, 'Pequeño');
  await page.keyboard.press('Control+s');
  await page.sees('Saved');
  await server.save(node, { title: 'Blue', parts: [{ name: 'Little' }] });
  await page.sees('LITTLE');
  await page.keyboard.press('Control+Enter');
  await page.sees('first resolve the 2 stale fields');
  await page.button('Use the suggestion', page.group('Title')).click();
  await expect.poll(() => page.box('Title').textContent()).toBe('BLUE');
  await page.button('Mine is still right', page.group(part)).click();
  await page.sees(/^Not approved$/);
  expect(await server.read(node, 'es')).toMatchObject({ title: 'BLUE', parts: [{ name: 'Pequeño' }], price: 3 });
});

test('what is being typed stays when the machine writes another field', async (context) => {
  const node = await server.create(master({ title: 'Red', text: 'One' }));
  const page = await translate(context, node, 'es');
  await page.reword('Title', 'Rojo');
  await server.save(node, { text: 'Two' });
  await expect.poll(() => page.box('Text').textContent()).toBe('TWO');
  expect(await page.save()).toBe(200);
  expect(await server.read(node, 'es')).toMatchObject({ title: 'Rojo', text: 'TWO' });
});

test('approve-and-next goes through all that waits in a locale', async (context) => {
  const nodes = [];
  for (const title of ['One', 'Two', 'Three']) nodes.push(await server.create(master({ title }, { locales: ['it'] })));
  nodes.sort((a, b) => (a._doc < b._doc ? -1 : 1));
  const page = await translate(context, nodes[1], 'it');
  for (const { title: name } of [nodes[1], nodes[2], nodes[0]]) {
    await page.getByRole('heading', { name }).waitFor();
    await page.box('Title').waitFor();
    await page.keyboard.press('Control+Enter');
  }
  await page.sees('Nothing else in Italian is waiting');
  for (const node of nodes) expect(await server.status(node)).toMatchObject([{ approved: true }]);
});

test('glossary terms and memory matches are offered, in the direction of their language', async (context) => {
  await server.ok('POST', '/projects/default/glossary', { term: 'gate', translation: 'بوابة', locale: 'ar' });
  await server.ok('POST', '/projects/default/glossary', { term: 'pen', translation: 'قلم', locale: 'ar' });
  const entry = { from: 'en', to: 'ar', source: 'Open the big green gate', target: 'افتح البوابة' };
  await server.ok('POST', '/projects/default/memory', { entries: [entry] });
  const node = await server.create(master({ title: 'Open the big red gate' }, { locales: ['ar'] }));
  const page = await translate(context, node, 'ar');
  await expect.poll(() => page.getByLabel('Glossary terms').textContent()).toBe('gate→ بوابة');
  await page.box('Title').focus();
  await page.sees('80%');
  await page.getByRole('button', { name: /^80%/ }).click();
  expect(await page.box('Title').textContent()).toBe(entry.target);
  expect(await page.box('Title').evaluate((it) => [it.lang, getComputedStyle(it).direction])).toEqual(['ar', 'rtl']);
});

test('a fault is told in plain words, and a retry keeps corrections', async (context) => {
  await server.ok('POST', '/descriptors', google.descriptor('flaky'));
  const node = await server.create(master({ title: 'Cold', text: 'Rain' }, { service: 'flaky' }));
  await server.save(await server.read(node, 'es'), { title: 'Frío' });
  const [status, body] = google.refusals.credentials;
  google.fail(status, { body });
  await server.save(node, { text: 'Snow' });
  const page = await translate(context, node, 'es', 'editor');
  await page.sees('The translation service refused its key');
  google.recover();
  await page.button('Retry').click();
  await page.sees(/^Not approved$/);
  expect(await server.read(node, 'es')).toMatchObject({ title: 'Frío', text: 'SNOW' });
});

test('a field that fails says why, and can be written by hand', async (context) => {
  await server.defineType('ui:label', { title: { type: 'string', maxLength: 5 } });
  const node = await server.create(master({ _type: 'ui:label', title: 'Close' }, { locales: ['de'] }));
  const page = await translate(context, node, 'de');
  await page.sees('longer than this field allows', page.group('Title'));
  await page.reword('Title', 'Schließen');
  expect(await page.save()).toBe(400);
  await page.sees('at most 5 characters', page.group('Title'));
  await page.reword('Title', 'Zu');
  await page.save();
  await page.sees(/^Not approved$/);
});

test('pseudo-localization is marked, with a way to a real service', async (context) => {
  await server.ok('POST', '/descriptors', { key: 'fake', type: 'pseudo' });
  const page = await translate(
    context,
    await server.create(master({ title: 'Hi' }, { service: 'fake' })),
    'es',
    'admin',
  );
  await page.sees('not a real translation');
  await page.link('Set up a service').click();
  await page.button('Add a service').waitFor();
});

test('a translation can be made by hand', async (context) => {
  const node = await server.create({
    title: 'Bread',
    _features: { 'f:multilingual': {}, 'f:locale': { locale: 'en' } },
  });
  const page = await signIn(context, server, { role: 'translator', place: `content/${node._doc}` });
  await page.button('Add a translation by hand').click();
  await page.keyboard.type('French\n');
  await page.getByRole('heading', { name: 'French' }).waitFor();
  await page.reword('Title', 'Pain');
  await page.save();
  expect((await server.read(node, 'fr')).title).toBe('Pain');
});

test('a page that is left open adds nothing to the audit log', async (context) => {
  const { _features, ...rest } = master({ title: 'Watched' });
  const node = await server.create({ ...rest, _features: { ..._features, 'f:auditable': {} } });
  const records = async () => (await server.ok('GET', `${B}/nodes/${node._doc}/audit`)).total_rows;
  const page = await translate(context, node, 'es');
  async function expectNoneWhilePolling(address) {
    await page.waitForResponse(address);
    const before = await records();
    for (let turn = 0; turn < 2; turn++) await page.waitForResponse(address);
    expect(await records()).toBe(before);
  }
  await page.box('Title').waitFor();
  await expectNoneWhilePolling(/i18n\/fields/);
  await page.link('Content').click();
  await expectNoneWhilePolling(/limit=0/);
});
