import { afterAll, beforeEach, expect, it } from 'vitest';
import { B, master, startServer } from '../support/server.ts';
import { startGoogle } from '../support/services/google.ts';

const google = await startGoogle();
afterAll(() => google.stop());
beforeEach(() => google.reset());

async function start() {
  const api = await startServer();
  await api.ok('POST', '/descriptors', google.descriptor('mt'));
  await api.ok('PUT', '/projects/default', { locales: ['en', 'es'] });
  const type = await api.defineType('my:page', { code: { type: 'string', maxLength: 6 } });
  const coverage = () => api.ok('GET', `${B}/i18n/coverage`);
  /** Each row's counts that are not zero, by locale. */
  const counts = async () =>
    Object.fromEntries(
      (await coverage()).rows.map(({ locale, type: _, ...row }) => [
        locale,
        Object.fromEntries(Object.entries(row).filter(([, count]) => count)),
      ]),
    );
  const page = (properties = {}, config = {}) =>
    api.create(master({ _type: 'my:page', title: 'Hello', ...properties }, { locales: [], ...config }));
  return { api, type, coverage, counts, page };
}

it('counts each state, and masters with locales of their own', async () => {
  const { api, counts, page } = await start();
  await page({ code: 'Short' }, { locales: ['fr'] });
  await page({ live: false }, { when: { live: true } });
  const [approved, locked] = [await page(), await page()];
  const { _doc, _system } = await api.read(approved, 'es');
  await api.ok('POST', `${B}/nodes/${_doc}/approve`, { changeset: _system.changeset });
  await api.ok('POST', `${B}/nodes/${locked._doc}/i18n/lock`, { locale: 'es', path: 'title' });
  await api.save(locked, { title: 'Goodbye' });
  google.hold();
  await api.create(master({ _type: 'my:page', title: 'Slow' }), '');
  await expect.poll(counts).toEqual({
    es: { total: 4, current: 1, approved: 1, stale: 1, pending: 1, missing: 1 },
    fr: { total: 1, failed: 1 },
  });
  google.release();
});

it('shows a new locale as missing, spends nothing and offers a run', async () => {
  const { api, coverage, counts, page } = await start();
  const node = await page();
  await page({}, { locales: ['es'] });
  expect((await coverage()).offer).toBeUndefined();
  google.reset();
  await api.ok('PUT', '/projects/default', { locales: ['en', 'fr'] });
  expect(await counts()).toEqual({ es: { total: 1, current: 1 }, fr: { total: 1, missing: 1 } });
  expect(google.attempts).toBe(0);

  const { offer } = await coverage();
  expect(await api.ok(offer.method, offer.estimate, offer.body)).toMatchObject({ nodes: 1, characters: 5 });
  await api.ok(offer.method, `${offer.start}?wait=true`, offer.body);
  expect((await counts()).fr).toEqual({ total: 1, current: 1 });
  expect((await api.read(node, 'es')).title).toBe('HELLO');
});

it('shows the content of a type as missing once the feature is mandatory on it', async () => {
  const { api, type, coverage, counts } = await start();
  for (const title of ['One', 'Two']) await api.create({ _type: 'my:page', title });
  const mandatoryFeatures = master({}, { locales: [] })._features;
  await api.save(type, { mandatoryFeatures }, '');
  expect(await counts()).toEqual({ es: { total: 2, missing: 2 } });

  await api.save(type, { mandatoryFeatures: {} });
  expect(await counts()).toEqual({});
  await api.create({ _type: 'my:page', _features: { 'f:locale': { locale: 'es' } } });
  await api.create({ _type: 'my:page', _features: { 'f:auto-translate': { enabled: false } } });
  await api.save(type, { mandatoryFeatures });
  expect((await coverage()).counting).toBe(false);
  expect(await counts()).toEqual({ en: { total: 1, missing: 1 }, es: { total: 2, missing: 2 } });
  expect(google.attempts).toBe(0);
});

it('follows translations and masters that people delete or add', async () => {
  const { api, counts, page } = await start();
  const [node, other] = [await page(), await page()];
  await api.ok('DELETE', `${B}/nodes/${(await api.read(node, 'es'))._doc}?wait=true`);
  expect(await counts()).toEqual({ es: { total: 2, current: 1, missing: 1 } });
  await api.ok('POST', `${B}/nodes/${node._doc}/i18n?locale=es&wait=true`, { title: 'Hola' });
  await api.ok('DELETE', `${B}/nodes/${other._doc}?wait=true`);
  expect(await counts()).toEqual({ es: { total: 1, current: 1 } });
});

it('leaves out a translation that its master no longer asks for, whatever its state', async () => {
  const { api, counts, page } = await start();
  await page({}, { locales: ['fr'] });
  const failed = await page({ code: 'Short' }, { locales: ['fr'] });
  await api.save(failed, (it) => Object.assign(it._features['f:auto-translate'], { locales: ['nl'] }));
  expect(await counts()).toEqual({ fr: { total: 1, current: 1 }, nl: { total: 1, current: 1 } });
});
