import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { startServer } from '../support/server.ts';
import { startGoogle } from '../support/services/google.ts';

const MASK = '********';
const [server, google] = await Promise.all([startServer(), startGoogle()]);
const { ok, call, refusal } = server;
const create = (key, configuration?) => ok('POST', '/descriptors', google.descriptor(key, configuration));
const configured = (descriptor, changes) => ({
  ...descriptor,
  configuration: { ...descriptor.configuration, ...changes },
});

beforeEach(() => google.reset());
afterAll(() => google.stop());

test('a descriptor is created, found by key or _doc, renamed and deleted', async () => {
  const created = await create('first');
  expect(await ok('GET', '/descriptors/first')).toEqual(created);
  expect((await ok('GET', '/descriptors')).rows).toContainEqual(created);
  await ok('PUT', `/descriptors/${created._doc}`, { ...created, key: 'renamed' });
  expect(await ok('POST', '/descriptors/query', { key: { $in: ['first', 'renamed'] } })).toMatchObject({
    total_rows: 1,
    rows: [{ _doc: created._doc, key: 'renamed' }],
  });
  expect(await refusal('GET', '/descriptors/first')).toBe('404 There is no descriptor "first"');
  await ok('DELETE', '/descriptors/renamed');
  expect((await call('GET', `/descriptors/${created._doc}`)).status).toBe(404);
  await create('renamed');
});

test('enabled and providerConfig may stand at the top level', async () => {
  const body = { key: 'flat', type: 'google', enabled: false, providerConfig: google.providerConfig };
  const created = await ok('POST', '/descriptors', body);
  expect(created.configuration).toEqual({
    enabled: false,
    providerConfig: { apiKey: MASK, endpoint: google.endpoint },
  });
  expect((await ok('PUT', '/descriptors/flat', { ...created, enabled: true })).configuration.enabled).toBe(true);
});

test('a taken key and a stale changeset conflict', async () => {
  const [one, two] = [await create('one'), await create('two')];
  expect((await call('POST', '/descriptors', google.descriptor('one'))).status).toBe(409);
  expect((await call('PUT', '/descriptors/two', { ...two, key: 'one' })).status).toBe(409);
  expect((await call('PUT', '/descriptors/two', one)).status).toBe(400);
  await ok('PUT', '/descriptors/one', one);
  expect((await call('PUT', '/descriptors/one', one)).status).toBe(409);
  expect((await call('DELETE', '/descriptors/one', undefined, { 'if-match': one._system.changeset })).status).toBe(409);
});

test.each([
  [{ key: undefined }, 'key is required'],
  [{ key: 'a/b' }, 'key must match'],
  [{ type: 'constructor' }, 'no service type "constructor"'],
  [{ configuration: [] }, 'configuration must be object'],
  [{ providerConfig: {} }, 'configuration/providerConfig/apiKey is required'],
  [{ providerConfig: { apiKey: MASK } }, 'apiKey must be the secret itself'],
  [{ providerConfig: { apiKey: 'abcd', apikey: 'abcd' } }, 'apikey is not a known property'],
  [{ providerConfig: { apiKey: 'abcd', endpoint: 'http://me:pw@127.0.0.1' } }, 'providerConfig/endpoint'],
  [{ configuration: { concurency: 2 } }, 'configuration/concurency is not a known property'],
  [{ configuration: { budget: -1 } }, 'configuration/budget must be >= 0'],
  [{ configuration: { providerConfig: google.providerConfig, fallback: 'nobody' } }, 'names "nobody"'],
])('%j is refused', async (change, reason) => {
  const { status, body } = await call('POST', '/descriptors', { ...google.descriptor('bad'), ...change });
  expect([status, body.message]).toEqual([400, expect.stringContaining(reason)]);
  expect((await call('GET', '/descriptors/bad')).status).toBe(404);
});

test('fallbacks cannot go round in a circle, not even by way of a new key', async () => {
  const last = await create('last');
  await create('middle', { fallback: last._doc });
  const top = await create('top', { fallback: 'middle' });
  expect(await refusal('PUT', '/descriptors/last', configured(last, { fallback: 'top' }))).toContain(
    'last, top, middle, last',
  );
  await ok('DELETE', '/descriptors/middle');
  expect(await refusal('PUT', '/descriptors/top', { ...top, key: 'middle' })).toContain('circle');
  await ok('PUT', '/descriptors/top', { ...top, title: 'Its fallback is gone' });
});

describe('a secret', () => {
  test('is kept when the descriptor is written back as it was read, and shows nowhere', async () => {
    const created = await create('kept');
    await ok('PUT', '/descriptors/kept', { ...created, title: 'New title' });
    expect(await ok('POST', '/descriptors/kept/test')).toEqual({
      ok: true,
      translation: 'WINTER IS COMING.',
      pseudo: false,
    });
    const guess = { 'configuration.providerConfig.apiKey': { $regex: `^${google.apiKey.slice(0, 3)}` } };
    expect((await ok('POST', '/descriptors/query', guess)).total_rows).toBe(0);
    expect(JSON.stringify([await ok('GET', '/descriptors'), server.logged])).not.toContain(google.apiKey);
  });

  test('must be entered again for another endpoint or type', async () => {
    const created = await create('moved');
    const elsewhere = configured(created, { providerConfig: { apiKey: MASK, endpoint: `${google.endpoint}/other` } });
    expect(await refusal('PUT', '/descriptors/moved', elsewhere)).toMatch(/^400 .*apiKey must be entered again/);
    expect(await refusal('PUT', '/descriptors/moved', { ...created, type: 'deepl' })).toMatch(/entered again/);
  });
});

describe('testing a descriptor', () => {
  test('asks the service each time, also while it is disabled', async () => {
    await create('tried', { enabled: false });
    const sample = { text: 'Good day', from: 'EN_gb', to: 'de' };
    await ok('POST', '/descriptors/tried/test', sample);
    expect((await ok('POST', '/descriptors/tried/test', sample)).translation).toBe('[de] Good day');
    expect(google.sent).toEqual(['Good day', 'Good day']);
    expect(await refusal('POST', '/descriptors/tried/test', { text: '42' })).toMatch(/^400 /);
  });

  test('tells what is wrong, whatever its fallback could do', async () => {
    await create('spare');
    await create('wrong', { providerConfig: { ...google.providerConfig, apiKey: 'wrong-key' }, fallback: 'spare' });
    expect(await ok('POST', '/descriptors/wrong/test')).toMatchObject({ ok: false, code: 'credentials' });
    expect(await ok('POST', '/descriptors/spare/test', { to: 'tlh' })).toMatchObject({ ok: false, code: 'language' });
  });
});

describe('testing a descriptor that is not saved', () => {
  const tryOut = (descriptor, sample = {}) => call('POST', '/descriptors/test', { descriptor, ...sample });

  test('asks the service, and stores nothing', async () => {
    expect((await tryOut(google.descriptor('unsaved'), { text: 'Good day' })).body.translation).toBe('GOOD DAY');
    expect((await call('GET', '/descriptors/unsaved')).status).toBe(404);
    expect((await tryOut({ key: 'unsaved', type: 'google' })).body.message).toContain('apiKey is required');
    expect((await tryOut(undefined)).status).toBe(400);
  });

  test('leaves a working service as it is, and shows no secret', async () => {
    const live = await create('live');
    const providerConfig = { ...google.providerConfig, apiKey: 'a-mistyped-key' };
    const { body, text } = await tryOut(configured(live, { providerConfig }));
    expect(body).toMatchObject({ ok: false, code: 'credentials' });
    expect(text + JSON.stringify(server.logged)).not.toContain('a-mistyped-key');
    expect(await ok('GET', '/descriptors/live')).toEqual(live);
  });

  test('takes a mask for the stored secret only at the same endpoint, and counts as usage', async () => {
    const stored = await create('masked');
    expect((await tryOut({ ...stored, key: 'about-to-be-renamed' })).body.ok).toBe(true);
    expect((await ok('GET', '/descriptors/masked/usage')).total.requests).toBe(1);
    const elsewhere = configured(stored, { providerConfig: { apiKey: MASK, endpoint: `${google.endpoint}/other` } });
    expect((await tryOut(elsewhere)).body.message).toContain('apiKey must be entered again');
    expect((await tryOut({ ...stored, _doc: undefined })).body.message).toContain('not its mask');
    expect(google.attempts).toBe(1);
  });
});

test('usage shows what was sent, its cost and the budget that is left', async () => {
  await create('metered', { budget: 100, price: { perMillionCharacters: 20, currency: 'USD' } });
  await ok('POST', '/descriptors/metered/test', { text: 'Ten chars.' });
  expect(await ok('GET', '/descriptors/metered/usage?since=2020-01-01')).toMatchObject({
    rows: [{ locale: 'es', requests: 1, characters: 10, cost: 0.0002 }],
    currency: 'USD',
    budget: { limit: 100 },
  });
  expect((await ok('GET', '/descriptors/metered/usage?until=2020-01-01')).rows).toEqual([]);
  expect(await refusal('GET', '/descriptors/metered/usage?since=May')).toMatch(/^400 .*since/);
});

test('each type of service is listed with its schema', async () => {
  const { rows } = await ok('GET', '/providers');
  expect(rows.find(({ type }) => type === 'google')).toMatchObject({
    title: 'Google Cloud Translation',
    configSchema: { properties: { apiKey: { writeOnly: true } } },
  });
});
