import { afterAll, expect, test } from 'vitest';
import { B, master } from '../support/server.ts';
import { startGoogle } from '../support/services/google.ts';
import { content, startTranslating } from '../support/translating.ts';

const { ok, create, createMaster, read, save, status, translations, defineType, google, busyJobs } =
  await startTranslating();
const other = await startGoogle();
afterAll(() => other.stop());
const spanish = async (node) => content(await read(node, 'es'));

test('an outage holds back no price, keeps the last good text, and is made up for', async () => {
  const node = await createMaster({ title: 'Warm coat', price: 90, old: 'Gone soon' });
  google.fail(503);
  await save(node, { title: 'Thick coat', price: 70, old: undefined, extra: 'New words' });
  expect(await spanish(node)).toEqual({ title: 'WARM COAT', price: 70, extra: 'New words' });
  expect(await status(node)).toMatchObject([{ state: 'pending', problems: [{ code: 'passing' }] }]);
  google.recover();
  await expect.poll(() => status(node)).toMatchObject([{ state: 'current', problems: [] }]);
  expect(await spanish(node)).toEqual({ title: 'THICK COAT', price: 70, extra: 'NEW WORDS' });
});

test('a text that changes and changes back during an outage needs no service', async () => {
  const node = await createMaster({ title: 'There and back' });
  google.fail(503);
  await save(node, { title: 'Somewhere else' });
  await save(node, { title: 'There and back' });
  expect([await status(node), await spanish(node)]).toMatchObject([
    [{ state: 'current' }],
    { title: 'THERE AND BACK' },
  ]);
});

test('saves that come while the service is slow end in one translation, of the last', async () => {
  google.hold();
  const node = await create(master({ title: 'Draft 0' }), '');
  await expect.poll(() => google.requests).toBe(1);
  for (const number of [1, 2, 3]) await save(node, { title: `Draft ${number}` }, '');
  expect([await busyJobs(), await translations(node)]).toEqual([1, []]);
  google.release();
  await expect.poll(busyJobs).toBe(0);
  expect(await translations(node)).toMatchObject([{ title: 'DRAFT 3' }]);
});

test('a master that is deleted while its job runs leaves nothing', async () => {
  google.hold();
  const node = await create(master({ title: 'Short life', mark: 77 }), '');
  await expect.poll(() => google.requests).toBe(1);
  await ok('DELETE', `${B}/nodes/${node._doc}`);
  google.release();
  await expect.poll(busyJobs).toBe(0);
  expect((await ok('POST', `${B}/nodes/query`, { mark: 77 })).total_rows).toBe(0);
});

test('a missing, refused or disabled service fails, and resumes when its descriptor is saved', async () => {
  const node = await createMaster({ title: 'Sooner or later' }, { service: 'later' });
  const failsWith = (code) =>
    expect.poll(() => status(node)).toMatchObject([{ state: 'failed', problems: [{ code }] }]);
  await failsWith('setup');
  await ok(
    'POST',
    '/descriptors',
    google.descriptor('later', { providerConfig: { ...google.providerConfig, apiKey: 'wrong' } }),
  );
  await failsWith('credentials');
  await ok('PUT', '/descriptors/later', google.descriptor('later', { enabled: false }));
  await failsWith('setup');
  await ok('PUT', '/descriptors/later', google.descriptor('later'));
  await expect.poll(() => spanish(node)).toEqual({ title: 'SOONER OR LATER' });
});

test('a language that the service lacks fails by name, and the others go ahead', async () => {
  const node = await createMaster({ title: 'Good day' }, { locales: ['tlh', 'es'] });
  expect(await status(node)).toMatchObject([
    { state: 'failed', problems: [{ code: 'language', message: expect.stringMatching(/tlh|Klingon/) }] },
    { state: 'current' },
  ]);
  expect(await busyJobs()).toBe(0);
});

test('a service that hangs holds up neither another service nor a price', async () => {
  await ok('POST', '/descriptors', other.descriptor('other', { formality: 'formal' }));
  const priced = await createMaster({ title: 'Cheap hat', price: 1 });
  google.hold();
  await Promise.all(Array.from({ length: 90 }, (_, index) => create(master({ title: `Stuck ${index}` }), '')));
  const mixed = await create(
    master({ title: 'Two ways' }, { locales: ['es', 'de-AT'], services: { de: 'other' } }),
    '',
  );
  await save(priced, { title: 'Dear hat', price: 2 }, '');
  await expect.poll(async () => (await read(mixed, 'de')).title).toBe('[de] Two ways');
  await expect.poll(() => spanish(priced)).toEqual({ title: 'CHEAP HAT', price: 2 });
  google.release();
  await expect.poll(busyJobs).toBe(0);
  expect((await ok('POST', `${B}/nodes/query`, { title: { $regex: '^STUCK' } })).total_rows).toBe(90);
});

test('a field whose translation does not fit the schema keeps its last good text, and the rest go ahead', async () => {
  const card = { oneOf: [{ properties: { code: { pattern: '^[a-z ]+$' } } }, { type: 'null' }] };
  const type = await defineType('my:strict', { short: { maxLength: 12 }, card });
  google.replace('Far too long', 'Much longer than twelve');
  const node = await createMaster({
    _type: 'my:strict',
    short: 'Fits well',
    card: { code: 'lower case', text: 'Beside it' },
  });
  await save(node, { short: 'Far too long' });
  expect(await spanish(node)).toEqual({ short: 'FITS WELL', card: { code: 'lower case', text: 'BESIDE IT' } });
  expect(await status(node)).toMatchObject([
    {
      state: 'failed',
      problems: [
        { path: 'short', code: 'too-long' },
        { path: 'card/code', code: 'pattern' },
      ],
    },
  ]);
  await save(type, { properties: {} });
  await save(node, {});
  expect([await status(node), (await spanish(node)).card.code]).toMatchObject([[{ state: 'current' }], 'LOWER CASE']);
});

test('a translation that the repository refuses is reported, and not retried for ever', async () => {
  const type = await defineType('my:closing', {});
  const node = await createMaster({ _type: 'my:closing', price: 1 });
  await save(await read(node, 'es'), { own: 'Mío' });
  await save(type, { properties: { price: {} }, additionalProperties: false });
  await save(node, { price: 2 });
  expect(await status(node)).toMatchObject([{ state: 'failed', problems: [{ path: 'own', code: 'invalid' }] }]);
  expect(await busyJobs()).toBe(0);
  await save(await read(node, 'es'), { own: undefined });
  expect([await status(node), await spanish(node)]).toMatchObject([[{ state: 'current' }], { price: 2 }]);
});

test('a translation that the repository refuses holds up no other locale', async () => {
  const type = await defineType('my:shutting', {});
  const locales = ['de', 'es', 'fr', 'it', 'ja', 'ko', 'da', 'pl', 'pt', 'sv'];
  const node = await createMaster({ _type: 'my:shutting', title: 'Open' }, { locales });
  await save(await read(node, 'es'), { own: 'Mío' });
  await save(type, { properties: { title: {} }, additionalProperties: false });
  await save(node, { title: 'Shut' });
  const titles = await Promise.all(locales.map(async (locale) => (await read(node, locale)).title));
  expect(titles).toEqual(locales.map((locale) => (locale === 'es' ? 'OPEN' : `[${locale}] Shut`)));
  expect((await status(node)).filter(({ state }) => state !== 'current')).toMatchObject([
    { locale: 'es', state: 'failed' },
  ]);
});
