import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { afterEach, expect, test, vi } from 'vitest';
import { Connection } from '../../src/store/sqlite/connection.ts';
import { openTestStore, testFolder } from '../support/store.ts';

const OPEN = new URL('../../src/store/open.ts', import.meta.url);
const NODE_FLAGS = ['--import', 'tsx', '--input-type=module', '-e'];

const nodes = {
  name: 'nodes',
  indexes: [
    ['branch', 'kind', 'type'],
    ['branch', 'qname'],
    ['branch', 'source'],
    ['branch', 'target'],
  ],
  lookups: ['labels'],
  words: ['words'],
};
const put = (id, data = {}) => ({ op: 'put', collection: nodes, id, data });

afterEach(() => vi.restoreAllMocks());

async function filledStore(count) {
  const store = await openTestStore();
  const node = (at) => ({
    branch: 'b',
    kind: 'node',
    type: 't',
    qname: `q${at}`,
    at,
    ...(at === 7 && { source: 's' }),
  });
  const record = (at) => ({ ...node(at), labels: ['all', `l${at}`], words: ['the', `w${at}`] });
  await store.commit(Array.from({ length: count }, (_, at) => put(`${at}`, record(at))));
  return store;
}

/** How SQLite ran the last statement that a spy on `all` saw. */
function lastPlan({ mock }) {
  const [sql, ...values] = mock.lastCall;
  const steps = mock.contexts[0].all(`EXPLAIN QUERY PLAN ${sql}`, ...values);
  return steps.map(({ detail }) => detail).join('\n');
}

test('a second server is refused, and a command is not', async () => {
  const data = testFolder();
  const first = await openTestStore({ data });
  await expect(openTestStore({ data })).rejects.toThrow('in use by another Dragoman server');
  expect([first.exclusive, (await openTestStore({ data, server: false })).exclusive]).toEqual([true, false]);
  await first.close();
  await (await openTestStore({ data })).ping();
  expect(statSync(join(data, 'dragoman.db')).mode & 0o777).toBe(0o600);
});

test('after kill -9 the folder is free, and holds every commit that was acknowledged', async () => {
  const data = testFolder();
  const program = `
    import { openStore } from '${OPEN}';
    const store = await openStore({ data: process.argv[1], server: true });
    for (let count = 1; ; count++) {
      await store.commit(['left', 'right'].map((name) => ({ op: 'put', collection: { name }, id: 'a', data: { count } })));
      console.log(count);
    }`;
  const child = spawn(process.execPath, [...NODE_FLAGS, program, data]);
  const closed = once(child, 'close');
  let output = '';
  child.stdout.on('data', (chunk) => {
    output += chunk;
  });
  const acknowledged = () => output.split('\n').length - 1;
  try {
    await expect.poll(acknowledged).toBeGreaterThan(20);
    await expect(openTestStore({ data })).rejects.toThrow('in use');
  } finally {
    child.kill('SIGKILL');
  }
  await closed;
  const store = await openTestStore({ data });
  const [left, right] = await Promise.all(['left', 'right'].map((name) => store.get({ name }, 'a')));
  expect(left).toEqual(right);
  expect(left.data.count).toBeGreaterThanOrEqual(acknowledged());
});

test('a file that is no database, and a folder that is a file, get a plain message', async () => {
  const data = testFolder();
  writeFileSync(join(data, 'dragoman.db'), 'This is not a database, and never was one.');
  await expect(openTestStore({ data })).rejects.toThrow('The embedded database cannot be used');
  await expect(openTestStore({ data: join(data, 'dragoman.db') })).rejects.toThrow('Cannot use the data folder');
});

test('a full disk fails only what does not fit', async () => {
  const program = `
    import { openStore } from '${OPEN}';
    const store = await openStore({ data: process.argv[1], server: true });
    const collection = { name: 'things' };
    const put = (id, data) => ({ op: 'put', collection, id, data });
    const ends = (...works) => Promise.all(works.map((work) => work.then(() => 'done', ({ code }) => code)));
    await store.commit([put('a', 1)]);
    console.log(JSON.stringify([
      await ends(store.commit([put('small', 1)]), store.commit([put('a', 2), put('large', 'x'.repeat(5e6))])),
      await ends(store.commit([put('later', 1)])),
      await ends(store.blobs.write('b', [Buffer.alloc(9e6)])),
      (await store.query(collection, {})).map(({ id, data }) => [id, data]),
    ]));`;
  const limited = ['-c', 'ulimit -f 2000 && exec "$@"', 'sh', process.execPath];
  const { stdout } = await promisify(execFile)('sh', [...limited, ...NODE_FLAGS, program, testFolder()]);
  expect(JSON.parse(stdout)).toEqual([
    ['done', 'unavailable'],
    ['done'],
    ['unavailable'],
    ['a', 'later', 'small'].map((id) => [id, 1]),
  ]);
});

test('commits that arrive together share one transaction, after an urgent one', async () => {
  const store = await filledStore(1);
  const sent = vi.spyOn(Worker.prototype, 'postMessage');
  vi.spyOn(performance, 'now').mockReturnValue(0);
  const revisions = await Promise.all(
    ['a', 'b', 'c', 'd'].map((id) =>
      store.commit([put(id, id === 'c' ? { text: 'x'.repeat(300_000) } : {})], { urgent: id === 'c' }),
    ),
  );
  expect(new Set(revisions).size).toBe(4);
  expect(sent.mock.calls.map(([group]) => group.map(({ writes }) => writes[0].id).join())).toEqual(['c', 'a,b,d']);
});

test('a small save is written on the main thread while the disk is quick, and by the thread while it is slow', async () => {
  const store = await filledStore(1);
  const sent = vi.spyOn(Worker.prototype, 'postMessage');
  const ways = [];
  let time = 0;
  for (const [at, step] of [0, 20, 20, 0, 0].entries()) {
    vi.spyOn(performance, 'now').mockImplementation(() => (time += step));
    await store.commit([put('0', { at })], { urgent: true });
    ways.push([sent.mock.calls.splice(0).length > 0 ? 'thread' : 'in place', (await store.get(nodes, '0')).data.at]);
    await new Promise(setImmediate);
  }
  expect(ways).toEqual(['in place', 'in place', 'thread', 'thread', 'in place'].map((way, at) => [way, at]));
});

test('a save that is written on the main thread still leaves the event loop', async () => {
  const store = await filledStore(1);
  await new Promise(setImmediate);
  let hasLeft = false;
  setImmediate(() => (hasLeft = true));
  await store.commit([put('a')], { urgent: true });
  expect(hasLeft).toBe(true);
});

test('a read sees a commit either whole or not at all, whatever is in the cache', async () => {
  const store = await filledStore(1);
  for (let round = 1; round <= 50; round++) {
    let isDone = false;
    const fresh = `new${round}`;
    void store.commit([put('0', { round }), put(fresh, { branch: 'c' })]).then(() => (isDone = true));
    do {
      const [count, rows, cached] = await Promise.all([
        store.count(nodes, { branch: 'c' }),
        store.query(nodes, { filter: { branch: 'c' } }),
        store.get(nodes, '0'),
      ]);
      expect([rows.length, cached.data.round ?? 0]).toEqual([count, count]);
      await new Promise(setImmediate);
    } while (!isDone);
  }
});

test('when the writer dies, its commits fail and the next ones get a new writer', async () => {
  const store = await filledStore(1);
  vi.spyOn(Worker.prototype, 'postMessage').mockImplementationOnce(function () {
    void this.terminate();
  });
  await expect(store.commit([put('lost')])).rejects.toMatchObject({ code: 'unavailable' });
  await store.commit([put('kept')]);
  expect((await store.query(nodes, {})).map(({ id }) => id)).toEqual(['0', 'kept']);
});

test('the WAL is reset under commits that never pause', async () => {
  const data = testFolder();
  const store = await openTestStore({ data });
  const text = 'x'.repeat(200_000);
  const writer = async (name) => {
    for (let at = 0; at < 60; at++) await store.commit([put(`${name}${at}`, { text })]);
  };
  await Promise.all(['a', 'b', 'c'].map(writer));
  expect(statSync(join(data, 'dragoman.db-wal')).size).toBeLessThan(10e6);
});

test('a server keeps its cache through its own commits, and drops it for those of a command', async () => {
  const data = testFolder();
  const [server, command] = [await openTestStore({ data }), await openTestStore({ data, server: false })];
  await server.commit([put('a', { by: 'server' })]);
  const first = await server.get(nodes, 'a');
  await server.commit([put('b')]);
  expect(await server.get(nodes, 'a')).toBe(first);
  expect(await command.get(nodes, 'a')).toEqual(first);
  await command.commit([put('a', { by: 'command' })]);
  expect((await server.get(nodes, 'a')).data).toEqual({ by: 'command' });
  await server.commit([put('a', { by: 'server again' })]);
  expect((await command.get(nodes, 'a')).data).toEqual({ by: 'server again' });
});

test.each([
  [{ qname: 'q7' }, /^SEARCH k .*branch_qname/],
  [{ _id: '7' }, /^SEARCH k .*nodes:ids/],
  [{ labels: { $all: ['all', 'l7'] } }, /^SEARCH k USING INTEGER PRIMARY KEY.*labels\w+:values/s],
  [{ words: { $all: ['the', 'w7'] } }, /^SEARCH k USING INTEGER PRIMARY KEY.*nodes:words/s],
  [{ $or: [{ source: 's' }, { target: 's' }] }, /^SEARCH k USING INTEGER PRIMARY KEY.*branch_source.*branch_target/s],
])('a query with %j starts from its rarest value, and reads no JSON', async (rare, plan) => {
  const store = await filledStore(100);
  const all = vi.spyOn(Connection.prototype, 'all');
  const filter = { $and: [{ branch: 'b', kind: 'node', type: 't', labels: { $nin: ['x', 'y'] } }, rare] };
  expect(await store.count(nodes, filter)).toBe(1);
  expect(lastPlan(all)).toMatch(plan);
  expect(all.mock.calls.filter(([sql]) => sql.includes('nodes:records'))).toEqual([]);
});

test('an unindexed query lets other work run, and is not disturbed by it', async () => {
  const store = await filledStore(9000);
  const filter = { branch: 'b', kind: 'node', at: { $gte: 8997 } };
  const finished = [];
  const [page] = await Promise.all([
    store.query(nodes, { filter, sort: { at: -1 }, limit: 2 }).finally(() => finished.push('query')),
    store.commit([put('8999')]).finally(() => finished.push('commit')),
  ]);
  expect(finished).toEqual(['commit', 'query']);
  expect(page.map(({ data }) => data.at)).toEqual([8999, 8998]);
  expect((await store.query(nodes, { filter })).map(({ id }) => id)).toEqual(['8997', '8998']);
});

test('a range on the second path of an index, sorted by the index, walks it', async () => {
  const store = await openTestStore();
  const jobs = { name: 'jobs', indexes: [['priority', 'dueAt']] };
  const all = vi.spyOn(Connection.prototype, 'all');
  await store.query(jobs, { filter: { dueAt: { $lte: 5 } }, sort: { priority: 1, dueAt: 1 }, limit: 8 });
  expect(lastPlan(all)).toMatch(/^SCAN k USING COVERING INDEX jobs:index:priority_dueAt\w+$/);
});

test('after a clean stop the main file alone holds everything, also when a scan came before', async () => {
  const [data, copy] = [testFolder(), testFolder()];
  const store = await openTestStore({ data });
  await store.commit(Array.from({ length: 40 }, (_, number) => put(`n${number}`, { number })));
  expect(await store.query(nodes, { filter: { number: { $gt: 1 } }, limit: 2 })).toHaveLength(2);
  await store.commit([put('last', { number: 99 })]);
  expect(await store.count(nodes, { number: { $gt: 37 } })).toBe(3);
  await store.close();
  copyFileSync(join(data, 'dragoman.db'), join(copy, 'dragoman.db'));
  expect(await (await openTestStore({ data: copy })).count(nodes, {})).toBe(41);
});

test('an early page by a lookup is the page that a sort in memory gives, with ties, arrays and gaps', async () => {
  const ranked = { name: 'ranked', indexes: [['kind']], lookups: ['rank'] };
  const store = await openTestStore();
  await store.prepare([ranked]);
  const mixed = (at) => [at % 37, [at % 11, at % 53], `t${at % 7}`, null, undefined][at % 5];
  const kinds = {
    full: (at) => [at % 101, 200 - (at % 7)],
    mixed,
    low: (at) => -at,
    few: (at) => (at < 4 ? at : null),
  };
  const writes = Object.entries(kinds).flatMap(([kind, rankOf]) =>
    Array.from({ length: 400 }, (_, at) => {
      const data = JSON.parse(JSON.stringify({ kind, rank: rankOf(at), copy: rankOf(at) }));
      return { op: 'put', collection: ranked, id: `${(at * 7919) % 400}-${kind}`, data };
    }),
  );
  await store.commit(writes);
  const ids = async (query) => (await store.query(ranked, query)).map(({ id }) => id);
  for (const filter of [{}, ...Object.keys(kinds).map((kind) => ({ kind }))])
    for (const direction of [1, -1])
      for (const skip of [0, 3, 40]) {
        const page = { filter, skip, limit: 5 };
        const expected = await ids({ ...page, sort: { copy: direction } });
        expect(await ids({ ...page, sort: { rank: direction } })).toEqual(expected);
      }
});

test('a long first count lets writes in, and takes account of them', async () => {
  const store = await filledStore(20_000);
  const all = { branch: 'b', kind: 'node', labels: 'all' };
  // The write must land within the count's pauses. So it skips the sync, which keeps it in this thread, and a first
  // commit waits out the checkpoint of the fill.
  await store.commit([put('first')]);
  const counting = store.count(nodes, all);
  const writes = [put('0'), put('19999'), put('new', { ...all, labels: ['all'] })];
  await store.commit(writes, { urgent: true, skipsSync: true });
  expect(await counting).toBe(19_999);
});

test('only a commit that asks for it goes without a sync, and not when it shares a group with one that does not', async () => {
  const store = await openTestStore({ data: testFolder(), server: true });
  await store.prepare([nodes]);
  const levels: unknown[] = [];
  const { write } = Connection.prototype;
  vi.spyOn(Connection.prototype, 'write').mockImplementation(function (this: Connection, work) {
    levels.push(this.get<{ synchronous: number }>('PRAGMA synchronous')?.synchronous);
    return write.call(this, work);
  });
  await store.commit([put('lease')], { skipsSync: true });
  await store.commit([put('save')], { urgent: true });
  // The writer thread takes this group, and it always syncs.
  await Promise.all([store.commit([put('lease')], { skipsSync: true }), store.commit([put('result')])]);
  const [NORMAL, FULL] = [1, 2];
  expect(levels).toEqual([NORMAL, FULL]);
});

test('pluck gives one member of each record, in the order of the ids', async () => {
  const store = await openTestStore();
  const [odd, text] = ['a\0\ud800', '"quoted" \0 \udc00 é'];
  await store.commit([put(odd, { it: text }), put('1', { it: [1, { a: '[2]' }] }), put('lacks', { other: 1 })]);
  expect(await store.pluck?.(nodes, ['1', 'missing', odd, 'lacks', odd], 'it')).toEqual([
    [1, { a: '[2]' }],
    undefined,
    text,
    undefined,
    text,
  ]);
});
