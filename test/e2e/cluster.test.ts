import { describe, expect, onTestFinished, test } from 'vitest';
import { expectProgress, LOCALES, PATIENT, startEditor } from '../support/cluster.ts';
import { spawnServer } from '../support/command.ts';
import { B, client, master, startServer } from '../support/server.ts';
import { startGoogle } from '../support/services/google.ts';
import { speak } from '../support/services/stand-in.ts';
import { testFolder, testStandIn, testStoreOptions } from '../support/store.ts';

async function google() {
  const service = await startGoogle();
  onTestFinished(service.stop);
  return service;
}

// It needs a database that can be cut off, so it uses the stand-in beside a real MongoDB too.
test.runIf(process.env.TEST_STORE.startsWith('mongodb'))(
  'three servers end with one translation per locale, of the last save, through a pause, a kill and an outage',
  { timeout: 600_000 },
  async () => {
    const [database, service] = [await testStandIn(), await google()];
    const start = () => spawnServer({ data: testFolder(), mongodb: database.url });
    const paused = await start();
    await paused.ok('POST', '/descriptors', service.descriptor('mt'));

    // While it is the only server, it is sure to hold every job when it stalls, with the answers on their way.
    service.hold();
    const nodes = [];
    for (const n of [1, 2, 3, 4, 5])
      nodes.push(await paused.create(master({ title: `First ${n}` }, { locales: LOCALES }), ''));
    const [untouched, overtaken, ...contested] = nodes;
    await expect
      .poll(async () => (await paused.ok('POST', '/jobs/query', { type: 'auto-translate', state: 'RUNNING' })).size)
      .toBe(5);
    await expect.poll(() => service.requests).toBeGreaterThan(0);
    paused.child.kill('SIGSTOP');
    service.release();

    const [killed, steady] = await Promise.all([start(), start()]);
    const acknowledged = [...nodes, await steady.save(overtaken, { title: 'Saved during the pause' }, '')];
    const editors = Object.entries({ killed, steady }).map(([name, server]) =>
      startEditor(server, name, contested, acknowledged),
    );
    await expect.poll(() => steady.read(untouched, 'es'), PATIENT).toMatchObject({ title: 'FIRST 1' });
    await expect.poll(() => steady.read(overtaken, 'es'), PATIENT).toMatchObject({ title: 'SAVED DURING THE PAUSE' });
    paused.child.kill('SIGCONT');
    editors.push(startEditor(paused, 'paused', contested, acknowledged));
    await expectProgress(editors);

    await killed.stop('SIGKILL');
    await editors.shift().stop();
    await expectProgress(editors);

    database.cut();
    for (const server of [paused, steady])
      await expect.poll(async () => (await server.call('GET', '/health')).status).toBe(503);
    database.restore();
    await expectProgress(editors);
    await Promise.all(editors.map((editor) => editor.stop()));

    await expect.poll(() => steady.busyJobs(), PATIENT).toBe(0);
    for (const node of nodes) {
      const { title } = await steady.read(node);
      const { rows } = await paused.ok('POST', `${B}/nodes/query`, {
        '_features.f:translation.master-node-id': node._doc,
      });
      const found = rows.map((row) => [row._features['f:locale'].locale, row.title]).sort();
      expect(found).toEqual(LOCALES.map((locale) => [locale, speak(locale, title)]));
      expect((await steady.status(node)).map(({ state }) => state)).toEqual(['current', 'current']);
      const versions = (await steady.ok('GET', `${B}/nodes/${node._doc}/versions?limit=-1`)).rows;
      const saved = acknowledged.filter(({ _doc }) => _doc === node._doc).map(({ _system }) => _system.changeset);
      expect(versions.map(({ _system }) => _system.changeset)).toEqual(expect.arrayContaining(saved));
    }
    for (const server of [paused, steady]) {
      const { code, stderr } = await server.stop();
      expect([code, stderr.match(/.*"err":.*/)?.[0]]).toEqual([0, undefined]);
    }
  },
);

describe.runIf(process.env.TEST_STORE !== 'sqlite')('a change on one server holds at once on another:', () => {
  async function pair() {
    const store = await testStoreOptions();
    // Both start on an empty database at the same moment.
    return Promise.all([startServer({ ...store, role: 'api' }), startServer({ ...store, data: testFolder() })]);
  }

  test('a definition', async () => {
    const [one, other] = await pair();
    const type = await one.defineType('my:note', { title: { type: 'string' } });
    await other.create({ _type: 'my:note', title: 'Long enough' });
    await one.save(type, { properties: { title: { type: 'string', maxLength: 3 } } });
    expect(await other.refusal('POST', `${B}/nodes`, { _type: 'my:note', title: 'Long enough' })).toMatch(
      /^400 .*title/,
    );
  });

  test('a descriptor', async () => {
    const [[one], before, after] = await Promise.all([pair(), google(), google()]);
    await one.ok('POST', '/descriptors', before.descriptor('mt'));
    await one.create(master({ title: 'Before' }));
    await one.ok('PUT', '/descriptors/mt', after.descriptor('mt'));
    await one.create(master({ title: 'After' }));
    expect([before.sent, after.sent]).toEqual([['Before'], ['After']]);
  });

  test('a revoked token', async () => {
    const [one, other] = await pair();
    const { _doc, token } = await one.ok('POST', '/tokens', { name: 'site', role: 'reader' });
    await client(other.url, token).ok('GET', '/auth/info');
    await one.ok('DELETE', `/tokens/${_doc}`);
    expect(await client(other.url, token).refusal('GET', '/auth/info')).toMatch(/^401/);
  });
});
