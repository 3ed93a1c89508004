import { expect, onTestFinished, test } from 'vitest';
import { expectProgress, LOCALES, PATIENT, startEditor, startWriter } from '../support/cluster.ts';
import { spawnServer } from '../support/command.ts';
import { needFound } from '../support/optional.ts';
import { findServerProgram, startPgBouncer, startPostgres } from '../support/postgres/server.js';
import { B, client, master } from '../support/server.ts';
import { startGoogle } from '../support/services/google.ts';
import { speak } from '../support/services/stand-in.ts';
import { openTestStore, testFolder } from '../support/store.ts';

const BULK_MASTERS = 80;
const PAUSE_MS = 250;
const PUBLISHABLE = { 'f:publishable': {} };

async function started(context, name, start) {
  needFound(context, name, findServerProgram(name));
  const server = await start();
  onTestFinished(server.close);
  return server;
}

/** A primary whose commits wait for its standby, and a URL that names both. */
async function replicatedPair(context) {
  const primary = await started(context, 'initdb', startPostgres);
  const standby = await started(context, 'pg_basebackup', () => startPostgres({ standbyOf: primary }));
  await primary.sql(`ALTER SYSTEM SET synchronous_standby_names = '*'`);
  await primary.sql('SELECT pg_reload_conf()');
  await expect.poll(() => primary.sql('SELECT sync_state FROM pg_stat_replication')).toEqual([{ sync_state: 'sync' }]);
  // The standby comes first, so that it has to be recognised and passed over.
  return { primary, standby, url: standby.url.replace(/\/postgres$/, `,127.0.0.1:${primary.port}$&`) };
}

async function allRows(server, method, path, body?) {
  const rows = [];
  for (;;) {
    const page = await server.ok(method, `${path}?limit=500&skip=${rows.length}`, body);
    if (rows.push(...page.rows) >= page.total_rows) return rows;
  }
}

test('three servers lose and double nothing through a pause, a kill, a crash of the database and a failover', async (context) => {
  const { primary, standby, url } = await replicatedPair(context);
  const service = await startGoogle();
  onTestFinished(service.stop);
  const start = () => spawnServer({ data: testFolder(), postgres: url });
  const [steady, paused, killed] = await Promise.all([start(), start(), start()]);
  await steady.ok('POST', '/descriptors', service.descriptor('mt'));

  const numbers = Array.from({ length: BULK_MASTERS }, (_, at) => at);
  const inBulk = numbers.map((at) => master({ title: `Bulk ${at}`, group: 1 }, { locales: undefined }));
  await steady.ok('POST', `${B}/nodes?wait=true`, inBulk);
  const contested = [];
  for (const at of [1, 2, 3, 4]) {
    const body = master({ title: `First ${at}` }, { locales: LOCALES });
    contested.push(await steady.create({ ...body, _features: { ...body._features, ...PUBLISHABLE } }));
  }
  const [saved, created, publications] = [[...contested], [], []];
  const writersOn = (server, name) => {
    const createAt = (turn) => ['POST', `${B}/nodes`, master({ title: `New ${turn} by ${name}`, group: 2 })];
    const publishers = contested.slice(0, 2).map(({ _doc }) => {
      const noted = { push: ({ published }) => publications.push({ _doc, changeset: published.changeset }) };
      return startWriter(server, name, () => ['POST', `${B}/nodes/${_doc}/publish`, {}], noted, 2 * PAUSE_MS);
    });
    return [
      startEditor(server, name, contested, saved, { features: PUBLISHABLE, pauseMs: PAUSE_MS / 5 }),
      startWriter(server, name, createAt, created, PAUSE_MS),
      ...publishers,
    ];
  };
  let writers = Object.entries({ steady, paused, killed }).flatMap(([name, server]) => writersOn(server, name));
  const others = (server) => writers.filter((writer) => writer.server !== server);

  /** Adds a locale, and causes a fault while the jobs of its bulk run wait for the service. The run must still end. */
  const bulkLocales = [];
  async function duringBulkRun(locale, fault) {
    await expectProgress(writers);
    bulkLocales.push(locale);
    await steady.ok('PUT', '/projects/default', { locales: bulkLocales });
    const run = await steady.ok('POST', `${B}/i18n/runs`, { query: { group: 1 } });
    await expect.poll(() => service.calls.some(({ to }) => to === locale), PATIENT).toBe(true);
    service.hold();
    const state = async () => (await steady.call('GET', `${B}/i18n/runs/${run._doc}`)).body.state;
    expect(await state()).not.toBe('finished');
    await fault();
    service.release();
    await expect.poll(state, PATIENT).toBe('finished');
  }
  const expectOutage = () => expect.poll(async () => (await steady.call('GET', '/health')).status).toBe(503);

  await duringBulkRun('fr', () => paused.child.kill('SIGSTOP'));
  await expectProgress(others(paused));
  paused.child.kill('SIGCONT');

  await duringBulkRun('it', async () => {
    await killed.stop('SIGKILL');
    await Promise.all(writers.filter(({ server }) => server === killed).map((writer) => writer.stop()));
    const replacement = await start();
    writers = [...others(killed), ...writersOn(replacement, 'replacement')];
  });
  await duringBulkRun('pl', async () => {
    await primary.stop('SIGQUIT');
    await expectOutage();
    await primary.start();
  });
  await duringBulkRun('sv', async () => {
    await primary.stop('SIGQUIT');
    await expectOutage();
    expect(await standby.sql('SELECT pg_promote()')).toEqual([{ pg_promote: true }]);
  });
  await expectProgress(writers);
  await Promise.all(writers.map((writer) => writer.stop()));
  await expect.poll(() => steady.busyJobs(), PATIENT).toBe(0);

  // A write that got no answer may have been stored or not. None is stored twice.
  const expectOnceEach = (stored, acknowledged) => {
    const titles = new Set(stored.map(({ title }) => title));
    expect(titles.size).toBe(stored.length);
    expect(acknowledged.map(({ title }) => title).filter((title) => !titles.has(title))).toEqual([]);
  };
  for (const { _doc } of contested) {
    const rows = await allRows(paused, 'GET', `${B}/nodes/${_doc}/versions`);
    expectOnceEach(
      rows,
      saved.filter((node) => node._doc === _doc),
    );
  }
  const nodes = await allRows(paused, 'POST', `${B}/nodes/query`, { '_features.f:locale': { $exists: true } });
  const masterIdOf = (node) => node._features['f:translation']?.['master-node-id'];
  const masters = nodes.filter((node) => !masterIdOf(node));
  expectOnceEach(masters, [...created, ...inBulk]);
  for (const { _doc, title, _features } of masters) {
    const translations = nodes.filter((node) => masterIdOf(node) === _doc);
    const locales = _features['f:auto-translate'].locales ?? bulkLocales;
    expect(translations.map((it) => [it._features['f:locale'].locale, it.title]).sort()).toEqual(
      locales.map((locale) => [locale, speak(locale, title)]),
    );
  }

  // No acknowledged publication is undone, and readers get no translation of any version but the published one.
  const reader = client(paused.url, (await paused.ok('POST', '/tokens', { name: 'site', role: 'reader' })).token);
  for (const node of contested.slice(0, 2)) {
    const live = await reader.read(node);
    const { changeset } = live._system.published;
    const numbers = publications
      .filter(({ _doc }) => _doc === node._doc)
      .map((it) => Number.parseInt(it.changeset, 10));
    expect(numbers).not.toEqual([]);
    expect(Number.parseInt(changeset, 10)).toBeGreaterThanOrEqual(Math.max(...numbers));
    expect(live.title).toBe((await paused.ok('GET', `${B}/nodes/${node._doc}/versions/${changeset}`)).title);
    // A version that was replaced before it was translated is served in its own language.
    for (const locale of LOCALES)
      expect((await reader.read(node, locale)).title).toBeOneOf([speak(locale, live.title), live.title]);

    const { title } = await paused.read(node);
    await steady.ok('POST', `${B}/nodes/${node._doc}/publish?wait=true`, {});
    for (const locale of LOCALES) expect((await reader.read(node, locale)).title).toBe(speak(locale, title));
  }
  for (const node of contested.slice(2)) expect((await reader.call('GET', `${B}/nodes/${node._doc}`)).status).toBe(404);
  for (const server of new Set(writers.map(({ server }) => server))) {
    const { code, stderr } = await server.stop();
    expect([code, stderr.match(/.*"err":.*/)?.[0]]).toEqual([0, undefined]);
  }
}, 600_000);

test('a commit whose wait for the standby is cancelled is not acknowledged', async (context) => {
  const { primary, standby, url } = await replicatedPair(context);
  const store = await openTestStore({ postgres: url });
  const commit = (id) => store.commit([{ op: 'put', collection: { name: 'things' }, id, data: {} }]);
  await commit('replicated');
  await standby.stop();
  const outcome = commit('local').catch((error) => error);
  const cancel = `SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = 'SyncRep'`;
  await expect.poll(() => primary.sql(cancel)).toHaveLength(1);
  expect(await outcome).toMatchObject({ code: 'unavailable', message: expect.stringContaining('replication') });
});

test('behind PgBouncer, only a server that is told where to listen does, and it gets the signals of all', async (context) => {
  const database = await started(context, 'initdb', startPostgres);
  const pooler = await started(context, 'pgbouncer', () => startPgBouncer(database));
  const pooled = await openTestStore({ postgres: pooler.url });
  const direct = await openTestStore({ postgres: `${pooler.url}?listen=127.0.0.1:${database.port}` });
  const heard = new Set();
  for (const store of [pooled, direct]) store.signals.listen((topic) => heard.add(topic));
  await expect.poll(() => pooled.signals.send('hello') ?? heard.has('hello')).toBe(true);
  // The pooler hands out its connections in turn, so these reach each of them.
  for (let turn = 0; turn < 10; turn++) expect(await pooler.sql('SELECT pg_listening_channels()')).toEqual([]);
});
