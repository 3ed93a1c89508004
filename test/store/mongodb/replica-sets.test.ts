/** What needs a replica set of its own: users, an older feature set, and members that fail. */
import { join } from 'node:path';
import { MongoClient } from 'mongodb';
import { expect, onTestFinished, test } from 'vitest';
import { runCommand, storeArgs } from '../../support/command.ts';
import { startReplicaSet } from '../../support/mongodb/replica-set.ts';
import { B, master, startServer } from '../../support/server.ts';
import { startGoogle } from '../../support/services/google.ts';
import { openTestStore, testFolder } from '../../support/store.ts';

const SLOW = { timeout: 240_000 };
const things = { name: 'things' };
const put = (id, expect?) => ({ op: 'put', collection: things, id, data: { id }, expect });

async function replicaSet(options?) {
  const set = await startReplicaSet(options);
  onTestFinished(() => set.stop(), SLOW.timeout);
  return set;
}

function connect(url) {
  const client = new MongoClient(url);
  onTestFinished(() => client.close());
  return client;
}

test('a user with readWrite can serve, and one with read can export', SLOW, async () => {
  const user = (createUser, role) => ({
    createUser,
    pwd: 'test-password',
    database: 'dragoman',
    roles: [{ role, db: 'dragoman' }],
  });
  const set = await replicaSet({
    auth: { enable: true, extraUsers: [user('writer', 'readWrite'), user('reader', 'read')] },
  });
  const as = (name) => ({
    data: testFolder(),
    mongodb: set.getUri('dragoman').replace('//', `//${name}:test-password@`),
  });
  const server = await startServer(as('writer'));
  const node = await server.create({ title: 'Kept' });
  await server.ok('POST', `${B}/nodes/${node._doc}/attachments/default`, 'Bytes', { 'content-type': 'text/plain' });
  await server.dragoman.close();
  expect(server.logged.filter(({ level }) => ['warn', 'error'].includes(level))).toEqual([]);

  const [archive, copy] = [join(testFolder(), 'all.gz'), { data: testFolder() }];
  expect(await runCommand(['export', archive, ...storeArgs(as('reader'))])).toMatchObject({ code: 0 });
  expect(await runCommand(['import', archive, ...storeArgs(copy)])).toMatchObject({ code: 0 });
  const moved = await startServer(copy);
  expect((await moved.call('GET', `${B}/nodes/${node._doc}/attachments/default`)).text).toBe('Bytes');
});

test('a server that is kept compatible with the previous release takes commits', SLOW, async (context) => {
  const url = (await replicaSet()).getUri('dragoman');
  const admin = connect(url).db('admin');
  if (!(await admin.command({ buildInfo: 1 })).version.startsWith('8.0.')) context.skip('This is for MongoDB 8.0');
  await admin.command({ setFeatureCompatibilityVersion: '7.0', confirm: true });
  const store = await openTestStore({ data: testFolder(), mongodb: url });
  const revision = await store.commit([put('a', null), { op: 'check', collection: things, id: 'b', expect: null }]);
  await store.commit([put('a', revision)]);
  for (const stale of [null, revision])
    await expect(store.commit([put('a', stale)])).rejects.toMatchObject({ code: 'conflict' });
  expect((await store.query(things, {})).map(({ id }) => id)).toEqual(['a']);
  await store.close();
});

test(
  'when the primary of three is killed, no save fails, no sentence is sent twice, and indexes still build',
  SLOW,
  async () => {
    // MongoDB's own default, which mongodb-memory-server shortens.
    const set = await replicaSet({ count: 3, configSettings: { electionTimeoutMillis: 10_000 } });
    const [mongodb, google] = [set.getUri('dragoman'), await startGoogle()];
    onTestFinished(google.stop);
    const servers = [
      await startServer({ data: testFolder(), mongodb }),
      await startServer({ data: testFolder(), mongodb }),
    ];
    const [one, other] = servers;
    await one.ok('POST', '/descriptors', google.descriptor('mt'));

    // This job stays at the service for all of the election, which is longer than its lease.
    google.hold();
    const held = await one.create(master({ title: 'Held' }), '');
    await expect.poll(() => google.requests).toBe(1);

    const saved = [];
    let isDone = false;
    const writers = servers.map(async (server, at) => {
      for (let turn = 0; !isDone; turn++)
        saved.push(await server.create({ title: `Save ${turn} by ${at}`, isSave: true }, ''));
    });
    await expect.poll(() => saved.length).toBeGreaterThan(4);
    const { primary } = await connect(mongodb).db().command({ hello: 1 });
    set.servers
      .find(({ instanceInfo }) => primary.endsWith(`:${instanceInfo.port}`))
      .instanceInfo.instance.mongodProcess.kill('SIGKILL');
    const goal = saved.length + 20;
    await Promise.race([
      Promise.all(writers),
      expect.poll(() => saved.length, { timeout: 90_000 }).toBeGreaterThan(goal),
    ]);
    isDone = true;
    await Promise.all(writers);

    const { rows } = await other.ok('POST', `${B}/nodes/query?limit=-1`, { isSave: true });
    expect(rows.map(({ _doc }) => _doc).sort()).toEqual(saved.map(({ _doc }) => _doc).sort());
    google.release();
    await expect.poll(() => other.read(held, 'es')).toMatchObject({ title: 'HELD' });
    expect(google.sent).toEqual(['Held']);

    await one.defineType('my:item', { price: { type: 'number', indexed: true } });
    const built = expect.objectContaining({
      message: 'Built MongoDB indexes',
      indexes: [expect.stringContaining('price')],
    });
    await expect.poll(() => servers.flatMap(({ logged }) => logged)).toContainEqual(built);
    await Promise.all(servers.map(({ dragoman }) => dragoman.close()));
  },
);
