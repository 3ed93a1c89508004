import { expect, onTestFinished, test } from 'vitest';
import { spawnServer } from '../support/command.ts';
import { B } from '../support/server.ts';
import { startGoogle } from '../support/services/google.ts';
import { testFolder } from '../support/store.ts';

const MASTERS = 150;
const PATIENT = { timeout: 90_000 };

test('a migration goes on after kill -9: each node is migrated once, hand edits stay, and nothing is sent', async () => {
  const store = { data: testFolder() };
  const [server, google] = await Promise.all([spawnServer(store), startGoogle()]);
  onTestFinished(google.stop);
  await server.ok('POST', '/descriptors', google.descriptor('mt'));
  const mandatoryFeatures = {
    'f:multilingual': {},
    'f:locale': { locale: 'en' },
    'f:auto-translate': { service: 'mt', locales: ['es'] },
    'f:publishable': {},
  };
  await server.defineType('m:page', { teaser: { type: 'string' } }, { mandatoryFeatures });
  const pages = Array.from({ length: MASTERS }, (_, at) => ({ _type: 'm:page', teaser: `Page ${at}.` }));
  const { rows: masters } = await server.create(pages, '');
  await expect.poll(server.busyJobs, PATIENT).toBe(0);
  const isEdited = (at) => at % 10 === 0;
  const spanish = (at) => (isEdited(at) ? `Página ${at}.` : `PAGE ${at}.`);
  for (const [at, master] of masters.entries())
    if (isEdited(at)) await server.save((await server.translations(master))[0], { teaser: spanish(at) });
  await server.ok('POST', `${B}/publish`, { nodes: masters.map(({ _doc }) => _doc) });
  await expect.poll(server.busyJobs, PATIENT).toBe(0);
  /** The number of the newest version of each master and translation. */
  const versions = async (from) => {
    const { rows } = await from.ok('POST', `${B}/nodes/query?limit=${2 * MASTERS}`, { _type: 'm:page' });
    return new Map(rows.map(({ _doc, _system }) => [_doc, Number.parseInt(_system.changeset, 10)]));
  };
  const before = await versions(server);
  expect(before.size).toBe(2 * MASTERS);
  google.reset();

  const plan = { type: 'm:page', rename: { teaser: 'summary' }, fill: { rating: 3 } };
  const { _doc } = await server.ok('POST', `${B}/migrations`, plan);
  const progress = (from) => from.ok('GET', `${B}/migrations/${_doc}`);
  await expect.poll(async () => (await progress(server)).done, { ...PATIENT, interval: 5 }).toBeGreaterThan(0);
  await server.stop('SIGKILL');

  // With no worker, the store can be looked at as the kill left it.
  const idle = await spawnServer(store, ['--role', 'api']);
  const { done } = await progress(idle);
  expect(done).toBeLessThan(MASTERS);
  expect([...(await versions(idle))].filter(([id, number]) => number !== before.get(id))).toHaveLength(2 * done);
  await idle.stop();

  const next = await spawnServer(store);
  await expect.poll(next.busyJobs, PATIENT).toBe(0);
  expect(await progress(next)).toMatchObject({ state: 'finished', done: MASTERS, changed: MASTERS, failed: 0 });
  expect(await versions(next)).toEqual(new Map([...before].map(([id, number]) => [id, number + 1])));
  for (const [at, master] of masters.entries()) {
    const live = await next.ok('GET', `/delivery/default/nodes/${master._doc}?locale=es`);
    expect([live.teaser, live.summary, live.rating]).toEqual([undefined, spanish(at), 3]);
    const { rows } = await next.ok('GET', `${B}/nodes/${master._doc}/i18n/segments?locale=es`);
    expect(rows).toMatchObject([{ target: spanish(at), writtenBy: isEdited(at) ? 'person' : 'machine' }]);
  }
  expect(google.requests).toBe(0);
  await next.stop();
}, 240_000);
