import { afterAll, beforeEach, describe, expect, it } from 'vitest';
import { B, master, startServer } from '../support/server.ts';
import { startGoogle } from '../support/services/google.ts';

const RUNS = `${B}/i18n/runs`;
const google = await startGoogle();
afterAll(() => google.stop());
beforeEach(() => google.reset());

/** Masters that were saved while the project had no other locale, and which now lack Spanish and French. */
async function backlog(count, configuration = {}, properties = {}) {
  const api = await startServer();
  await api.ok('POST', '/descriptors', google.descriptor('mt', configuration));
  await api.defineType('my:page', { code: { type: 'string', maxLength: 6 } });
  const page = (n) =>
    master({ _type: 'my:page', n, title: `Page ${n}`, body: 'The same words.', ...properties }, { locales: [] });
  const nodes = await Promise.all(Array.from({ length: count }, (_, n) => api.create(page(n), '')));
  await expect.poll(api.busyJobs).toBe(0);
  await api.ok('PUT', '/projects/default', { locales: ['en', 'es', 'fr'] });
  return { api, nodes };
}

async function reaches(api, { _doc }, state) {
  await expect.poll(async () => (await api.ok('GET', `${RUNS}/${_doc}`)).state).toBe(state);
  return api.ok('GET', `${RUNS}/${_doc}`);
}

const run = async (api, selection = {}) => reaches(api, await api.ok('POST', RUNS, selection), 'finished');
const steer = (api, { _doc }, action, body?) => api.ok('POST', `${RUNS}/${_doc}/${action}`, body);
const coverage = async (api, locale) =>
  (await api.ok('GET', `${B}/i18n/coverage`)).locales.find((row) => row.locale === locale);
const states = async (api, node) => (await api.status(node)).map(({ locale, state }) => `${locale} ${state}`);

describe('a bulk run', { timeout: 120_000 }, () => {
  it('sends what its estimate said, for the masters and locales that were asked for', async () => {
    const { api, nodes } = await backlog(4, { price: { perMillionCharacters: 20, currency: 'USD' } });
    const selection = { type: 'my:page', query: { n: { $lt: 3 } }, locales: ['ES'] };
    const estimate = await api.ok('POST', `${RUNS}/estimate`, selection);
    expect(estimate).toMatchObject({ nodes: 3, translations: 3, characters: 33, cost: 0.00066, currency: 'USD' });
    expect(google.sent).toEqual([]);

    expect(await run(api, selection)).toMatchObject({ total: 3, done: 3, failed: 0, locales: ['es'] });
    expect(google.sent.join('')).toHaveLength(33);
    expect((await api.read(nodes[0], 'es')).title).toBe('PAGE 0');
    expect(await states(api, nodes[0])).toEqual(['es current', 'fr missing']);
    expect(await states(api, nodes[3])).toEqual(['es missing', 'fr missing']);
    expect(await api.ok('POST', `${RUNS}/estimate`, { locales: ['es'] })).toMatchObject({
      matched: 4,
      nodes: 1,
      characters: 6,
      charactersInMemory: 15,
    });
  });

  it('keeps hand edits, and pays nothing for what is there', async () => {
    const { api, nodes } = await backlog(1);
    await run(api, { locales: ['es'] });
    const edited = await api.save(await api.read(nodes[0], 'es'), { title: 'Mi página' });
    await api.defineType('my:other', {});
    google.reset();
    await run(api);
    expect(await api.read(edited)).toEqual(edited);
    expect(google.calls.map(({ to }) => to)).not.toContain('es');
    expect((await api.ok('GET', RUNS)).rows.map(({ locales }) => locales)).toEqual([undefined, ['es']]);
  });

  it('works a window at a time, and can be paused, carried over a restart and resumed', async () => {
    const { api } = await backlog(34);
    google.hold();
    const started = await api.ok('POST', RUNS, { locales: ['es'] });
    await expect.poll(() => google.requests).toBeGreaterThan(0);
    expect(await api.busyJobs()).toBe(1);
    expect(await steer(api, started, 'pause')).toMatchObject({ state: 'paused', total: 34, done: 0 });
    await expect.poll(api.busyJobs).toBe(0);
    google.release();
    expect(google.sent.length).toBeLessThanOrEqual(33);
    expect(await coverage(api, 'es')).toMatchObject({ missing: 34, pending: 0 });

    google.fail(503);
    await steer(api, started, 'resume');
    await expect.poll(async () => (await reaches(api, started, 'running')).problem?.code).toBe('passing');
    await api.dragoman.close();
    google.recover();
    const again = await startServer(api.options);
    expect(await reaches(again, started, 'finished')).toMatchObject({ total: 34, done: 34, failed: 0 });
    expect(await coverage(again, 'es')).toMatchObject({ current: 34, missing: 0 });
  });

  it('leaves nothing half done when it is cancelled', async () => {
    const { api, nodes } = await backlog(2);
    google.hold();
    const started = await api.ok('POST', RUNS, {});
    await expect.poll(() => google.requests).toBeGreaterThan(0);
    await steer(api, started, 'cancel');
    google.release();
    await expect.poll(api.busyJobs).toBe(0);
    expect(await states(api, nodes[0])).toEqual(['es missing', 'fr missing']);
    expect(await api.refusal('POST', `${RUNS}/${started._doc}/resume`)).toMatch(/^409 .* is cancelled/);
  });

  it('never stores the translation of a master that was saved meanwhile', async () => {
    const { api, nodes } = await backlog(1);
    google.hold();
    const started = await api.ok('POST', RUNS, { locales: ['es'] });
    await expect.poll(() => google.requests).toBeGreaterThan(0);
    // With no text left, the save's own job ends while the run still waits.
    await api.save(nodes[0], { title: '1', body: '2' });
    expect(await states(api, nodes[0])).toEqual(['es current', 'fr current']);
    google.release();
    await reaches(api, started, 'finished');
    expect(await api.read(nodes[0], 'es')).toMatchObject({ title: '1', body: '2' });
  });

  it('lets a save go first, up to the service', async () => {
    const { api } = await backlog(1, { concurrency: 1 });
    await api.ok('PUT', '/projects/default', { locales: ['es', 'fr', 'de', 'it'] });
    google.hold();
    const started = await api.ok('POST', RUNS, {});
    await expect.poll(() => google.requests).toBe(1);
    await api.create(master({ title: 'Urgent' }, { locales: ['pt'] }), '');
    await expect.poll(async () => (await coverage(api, 'pt'))?.pending).toBe(1);
    google.release();
    await reaches(api, started, 'finished');
    const order = google.calls.map(({ to }) => to);
    expect(order.indexOf('pt')).toBeGreaterThan(0);
    expect(order.at(-1)).not.toBe('pt');
  });

  it('is blocked by a spent budget, with no failures, and goes on when that is raised', async () => {
    const { api } = await backlog(3, { budget: 5 });
    const started = await api.ok('POST', RUNS, {});
    expect(await reaches(api, started, 'blocked')).toMatchObject({ failed: 0, problem: { code: 'budget' } });
    expect(await coverage(api, 'es')).toMatchObject({ missing: 3, failed: 0 });
    await api.ok('PUT', '/descriptors/mt', google.descriptor('mt', { budget: 5000 }));
    expect(await reaches(api, started, 'finished')).toMatchObject({ done: 3, failed: 0 });
  });

  it('can go on without a language that the service lacks', async () => {
    const { api } = await backlog(2);
    await api.ok('PUT', '/projects/default', { locales: ['es', 'tlh'] });
    const started = await api.ok('POST', RUNS, {});
    expect((await reaches(api, started, 'blocked')).problem).toMatchObject({ code: 'language', to: 'tlh' });
    await steer(api, started, 'resume', { skip: true });
    expect(await reaches(api, started, 'finished')).toMatchObject({ done: 2, skipped: 2, failed: 0 });
    expect(await coverage(api, 'es')).toMatchObject({ current: 2 });
  });

  it('lists the translations that fail', async () => {
    const { api } = await backlog(1);
    await api.ok('PUT', '/projects/default', { locales: [] });
    const node = await api.create(master({ _type: 'my:page', code: 'Short' }, { locales: [] }));
    await api.ok('PUT', '/projects/default', { locales: ['es', 'fr'] });
    const finished = await run(api);
    expect(finished).toMatchObject({ done: 2, failed: 1 });
    expect((await api.ok('GET', `${RUNS}/${finished._doc}/failures`)).rows).toMatchObject([
      { master: node._doc, locale: 'fr', path: 'code', code: 'too-long' },
    ]);
  });

  it('counts each master and each failure once, though it was blocked with several windows under way', async () => {
    const { api } = await backlog(110, { budget: 500 }, { code: 'Short' });
    const started = await api.ok('POST', RUNS, { locales: ['fr'] });
    expect((await reaches(api, started, 'blocked')).done).toBeGreaterThan(0);
    await api.ok('PUT', '/descriptors/mt', google.descriptor('mt', { budget: 5000 }));
    expect(await reaches(api, started, 'finished')).toMatchObject({ total: 110, done: 110, failed: 110 });
    expect((await api.ok('GET', `${RUNS}/${started._doc}/failures`)).total_rows).toBe(110);
  });

  it('refuses a selection that it cannot read, and names a service that is missing', async () => {
    const { api } = await backlog(1);
    expect(await api.refusal('POST', RUNS, { type: 'my:none' })).toBe('400 "my:none" is not a known type');
    expect(await api.refusal('POST', RUNS, { locale: 'es' })).toMatch(/^400 .*locale is not a known property/);
    expect(await api.refusal('POST', RUNS, { query: { n: { $what: 1 } } })).toMatch(/^400 .*\$what/);
    expect(await api.refusal('GET', `${RUNS}/none`)).toMatch(/^404/);
    await api.ok('DELETE', '/descriptors/mt');
    const { cost, services } = await api.ok('POST', `${RUNS}/estimate`, {});
    expect([cost, services[0].problem]).toEqual([undefined, expect.stringContaining('no service "mt"')]);
  });
});
