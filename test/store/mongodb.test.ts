import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { serverError } from '../support/mongodb/errors.ts';
import { openTestStore, testFolder, testStandIn } from '../support/store.ts';

const things = { name: 'things' };
const put = (id, data = {}, expect?) => ({ op: 'put', collection: things, id, data, expect });
const open = (mongodb) => openTestStore({ data: testFolder(), mongodb });

async function setUp(options?) {
  const standIn = await testStandIn(options);
  return { standIn, store: await open(`${standIn.url}&serverSelectionTimeoutMS=1500`) };
}

/** Holds back the next transaction just before its commit, as if its server had stalled. */
async function stall(standIn, start) {
  const reached = new Promise((resolve) => {
    standIn.intercept = async (name, proceed) => {
      if (name !== 'commitTransaction') return proceed();
      standIn.intercept = (_, proceed) => proceed();
      await new Promise((go) => resolve(go));
      return proceed();
    };
  });
  const result = start();
  return { result, release: await reached };
}

test('a standalone server is refused, with the way to mend it', async () => {
  await expect(setUp({ standalone: true })).rejects.toThrow('--replSet rs0');
});

test.each([
  'mongodb://user:s3cret@HOST/db?serverSelectionTimeoutMS=200',
  'mongodb://user:s3cret@HOST/db?noSuchOption=1',
  'mongodb://user:s3cret%@HOST',
  'mongodb://user:a@s3cret@HOST',
  'mongodb://user:1/s3cret@HOST',
  'mongo://user:s3cret@HOST',
])('no error shows the password of %s', async (url) => {
  const standIn = await testStandIn();
  standIn.cut();
  const error = await open(url.replace('HOST', new URL(standIn.url).host)).catch((error) => error);
  expect(error.name).toBe('DragomanError');
  expect(inspect(error, { depth: null })).not.toContain('s3cret');
});

test('an absent database is unavailable, and the store recovers when it is back', async () => {
  const { standIn, store } = await setUp();
  await store.commit([put('a')]);
  standIn.cut();
  const results = await Promise.allSettled([
    store.ping(),
    store.get(things, 'a'),
    store.count({ name: 'unseen' }, {}),
    store.commit([put('b')]),
    store.blobs.write('c', [randomBytes(300_000)]),
  ]);
  expect(results.map(({ reason }) => reason?.code)).toEqual(Array(5).fill('unavailable'));
  standIn.restore();
  await expect.poll(() => store.count({ name: 'unseen' }, {})).toBe(0);
  await store.commit([put('b', {}, null)]);
  await store.blobs.write('c', [randomBytes(300_000)]);
  expect(await store.count(things, {})).toBe(2);
});

test('a full disk is unavailable, and leaves no part of a blob', async () => {
  const { standIn, store } = await setUp();
  let inserts = 0;
  standIn.intercept = (name, proceed) => {
    if (name === 'bulkWrite' || (name === 'insert' && ++inserts > 1))
      throw serverError(14031, 'No space left on device');
    return proceed();
  };
  const unavailable = { code: 'unavailable', message: expect.stringContaining('No space left') };
  await expect(store.commit([put('a')])).rejects.toMatchObject(unavailable);
  await expect(store.blobs.write('b', [randomBytes(300_000), randomBytes(300_000)])).rejects.toMatchObject(unavailable);
  const chunks = [...standIn.tables.get('dragoman.blobs.chunks').versions.values()];
  expect(chunks.map((versions) => versions.at(-1).document)).toEqual([undefined]);
});

test('a commit whose answer is lost is confirmed, not reported as a conflict', async () => {
  const { standIn, store } = await setUp();
  let commits = 0;
  standIn.intercept = (name, proceed) => {
    const reply = proceed();
    if (name === 'commitTransaction' && ++commits === 1) {
      standIn.cut();
      standIn.restore();
    }
    return reply;
  };
  const revision = await store.commit([put('a', {}, null)]);
  expect([commits, (await store.get(things, 'a')).revision]).toEqual([2, revision]);
});

test.each([
  ['create', 1],
  ['bulkWrite', 2],
  ['find', 2],
])('a connection that breaks during %s, %i times, fails no call', async (command, times) => {
  const { standIn, store } = await setUp();
  let breaks = 0;
  standIn.intercept = (name, proceed) => {
    if (name !== command || breaks === times) return proceed();
    breaks++;
    standIn.cut();
    standIn.restore();
    return {};
  };
  const revision = await store.commit([put('a', {}, null)]);
  expect([(await store.get(things, 'a')).revision, breaks]).toEqual([revision, times]);
});

test.each(['count', 'commit'])('a %s outlasts a moment in which new connections are dropped', async (call) => {
  const { standIn, store } = await setUp();
  await store.commit([put('a')]);
  const hogs = [];
  let restored = Promise.resolve();
  // Other calls take every open connection, so that this one needs a new one.
  const takeConnections = () => {
    standIn.refuse();
    hogs.push(...Array.from({ length: 20 }, () => store.count(things, {})));
    restored = sleep(600).then(standIn.restore);
  };
  standIn.intercept = async (name, proceed) => {
    if (name === 'aggregate') await restored;
    if (name === 'bulkWrite' && hogs.length === 0) takeConnections();
    return proceed();
  };
  if (call === 'count') takeConnections();
  else expect(await store.commit([put('b', {}, null)])).toBe((await store.get(things, 'b')).revision);
  expect(Math.min(...(await Promise.all(hogs)))).toBeGreaterThan(0);
});

test('a stalled check of a popular record holds up its writers, and not other checks', async () => {
  const { standIn, store } = await setUp({ transactionLifetimeMs: 600_000 });
  const check = { op: 'check', collection: things, id: 'popular', expect: await store.commit([put('popular')]) };
  for (let done = 0; done < 10; done++) await store.commit([check]);
  const stalled = await stall(standIn, () => store.commit([check, put('slow')]));
  await store.commit([check, put('quick')]);

  let aborts = 0;
  standIn.intercept = (name, proceed) => {
    if (name === 'abortTransaction') aborts++;
    return proceed();
  };
  const change = store.commit([put('popular', { changed: true })]);
  await expect.poll(() => aborts).toBeGreaterThan(0);
  expect((await store.get(things, 'popular')).data).toEqual({});
  stalled.release();
  await Promise.all([stalled.result, change]);
  await expect(store.commit([check])).rejects.toMatchObject({ code: 'conflict' });
});

test('a record that BSON inflates past 16 MB, or that is nested too deep, is too large', async () => {
  const { store } = await setUp();
  await store.commit([put('a', { list: Array(1_000_000).fill(0) })]);
  await expect(store.commit([put('b', { list: Array(1_500_000).fill(0) })])).rejects.toMatchObject({
    code: 'too-large',
  });
  const deep = JSON.parse(`${'{"a":'.repeat(200)}1${'}'.repeat(200)}`);
  await expect(store.commit([put('c', deep)])).rejects.toMatchObject({ code: 'too-large' });
});

test('declared indexes are made, and those on a rare path leave other records out', async () => {
  const { standIn, store } = await setUp();
  await store.prepare([
    {
      name: 'things',
      indexes: [
        ['a', 'b'],
        ['a', 'rare'],
      ],
      lookups: ['tags'],
    },
  ]);
  const { indexes } = standIn.tables.get('dragoman.records.things');
  expect(
    indexes.map((it) => [Object.keys(it.key).join(), Object.keys(it.partialFilterExpression ?? {}).join()]),
  ).toEqual([
    ['_id', ''],
    ['data.a,data.b,_id', ''],
    ['data.a,data.rare,_id', 'data.rare'],
    ['data.tags', 'data.tags'],
  ]);
});

test('a read that is never answered ends as unavailable, and the next one works', async () => {
  const { standIn, store } = await setUp();
  const things = { name: 'unanswered' };
  await store.commit([{ op: 'put', collection: things, id: 'a', data: 1 }]);
  const asked = new Promise((resolve) => {
    standIn.intercept = () => new Promise(() => resolve());
  });
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  onTestFinished(() => vi.useRealTimers());
  const refused = expect(store.get(things, 'a')).rejects.toMatchObject({ code: 'unavailable' });
  await asked;
  standIn.intercept = (_name, proceed) => proceed();
  vi.advanceTimersByTime(60_000);
  vi.useRealTimers();
  await refused;
  expect((await store.get(things, 'a')).data).toBe(1);
});

test('before MongoDB 8, a commit sends at most three commands for each collection', async () => {
  const { standIn, store } = await setUp({ version: 7 });
  const revision = await store.commit([put('old'), put('gone'), put('seen')]);
  const write = (op, id, expect) => ({ op, collection: things, id, expect });
  const absent = Array.from({ length: 50 }, (_, at) => write('check', `absent ${at}`, null));
  const writes = [
    put('old', 1, revision),
    write('delete', 'gone', revision),
    ...absent,
    write('check', 'seen', revision),
  ];
  const sent = [];
  standIn.intercept = (name, proceed, command) => {
    if (command.autocommit === false) sent.push(name);
    return proceed();
  };
  await store.commit([...writes, put('new', 2, null)]);
  expect(sent).toEqual(['insert', 'update', 'delete', 'delete', 'commitTransaction']);
  expect((await store.query(things, {})).map(({ id, data }) => [id, data])).toEqual([
    ['new', 2],
    ['old', 1],
    ['seen', {}],
  ]);
  await expect(store.commit(writes)).rejects.toMatchObject({ code: 'conflict' });
  await expect(store.commit([put('new', 3, null)])).rejects.toMatchObject({ code: 'conflict' });
});
