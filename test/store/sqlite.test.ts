import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { Connection } from '../../src/store/sqlite/connection.ts';
import { openTestStore, testFolder } from '../support/store.ts';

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
    import { openStore } from '${new URL('../../dist/src/store/open.js', import.meta.url)}';
    const store = await openStore({ data: process.argv[1], server: true });
    for (let count = 1; ; count++) {
      await store.commit(['left', 'right'].map((name) => ({ op: 'put', collection: { name }, id: 'a', data: { count } })));
      console.log(count);
    }`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', program, data]);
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

test('a full disk fails only the commits that do not fit, until there is room again', async () => {
  const store = await filledStore(1);
  const write = vi.spyOn(Connection.prototype, 'write');
  await store.commit([put('a')]);
  const [connection] = write.mock.contexts;
  connection.exec(`PRAGMA max_page_count = ${connection.get('PRAGMA page_count').page_count + 5}`);
  const large = put('large', { text: 'x'.repeat(200_000) });
  const results = await Promise.allSettled([store.commit([put('small')]), store.commit([put('a', { n: 2 }), large])]);
  expect(results.map(({ reason }) => reason?.code)).toEqual([undefined, 'unavailable']);
  await expect(store.blobs.write('b', [Buffer.alloc(200_000)])).rejects.toMatchObject({ code: 'unavailable' });
  expect((await store.get(nodes, 'a')).data).toEqual({});
  connection.exec('PRAGMA max_page_count = 1000000');
  await store.commit([large]);
  expect(await store.count(nodes, {})).toBe(4);
});

test('commits that arrive together share one transaction', async () => {
  const store = await filledStore(1);
  const write = vi.spyOn(Connection.prototype, 'write');
  const revisions = await Promise.all(['a', 'b', 'c'].map((id) => store.commit([put(id)])));
  expect([new Set(revisions).size, write.mock.calls.length]).toEqual([3, 1]);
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
