import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gunzipSync } from 'node:zlib';
import pg from 'pg';
import { expect, inject, onTestFinished, test } from 'vitest';
import { exportArchive } from '../../../src/store/archive/export.ts';
import { importArchive } from '../../../src/store/archive/import.ts';
import { lockSql } from '../../../src/store/postgres/locks.ts';
import { transact } from '../../../src/store/transaction.ts';
import { runSql } from '../../support/postgres/server.js';
import { openTestStore, testFolder, testSchema, testStandIn } from '../../support/store.ts';

const things = { name: 'things', indexes: [['size']] };
const wider = { ...things, lookups: ['tag'] };
const put = (id, data, expect?) => ({ op: 'put', collection: things, id, data, expect });
const range = (length) => Array.from({ length }, (_, at) => at);
const run = (text) => runSql(inject('postgresUrl'), text);

async function openMany(count, parameters = '') {
  const { schema, url } = await testSchema();
  const open = () => openTestStore({ postgres: url + parameters });
  return { schema, open, stores: await Promise.all(range(count).map(open)) };
}

const indexesOn = (schema, path) =>
  run(`SELECT indisvalid AS valid FROM pg_index WHERE indexrelid::regclass::text LIKE '${schema}.%things:${path}"'`);

test('a connection that has waited for the lock sees the schema that its holder created', async () => {
  const clients = range(2).map(() => new pg.Client(inject('postgresUrl')));
  onTestFinished(() => Promise.all(clients.map((client) => client.end())).then(() => {}));
  await Promise.all(clients.map((client) => client.connect()));
  // Several rounds, as a new connection has nothing cached.
  for (const _ of range(5)) {
    const { schema } = await testSchema();
    const create = `${lockSql({ settings: { schema } }, 'create')}; CREATE SCHEMA IF NOT EXISTS ${schema}`;
    for (const client of clients) await client.query(`SELECT to_regproc('${schema}.absent')`);
    await Promise.all(clients.map((client) => client.query(`${create}; SELECT pg_sleep(0.02)`)));
    expect(await run(`SELECT 1 FROM pg_namespace WHERE nspname = '${schema}'`)).toHaveLength(1);
  }
});

test('an archive goes through all three stores, and comes out the same', async () => {
  const first = await openTestStore({ data: testFolder() });
  await first.commit(range(250).map((at) => put(`${at}\0`, { z: at, a: 'é\0\ud800', $b: { 'c.d': [null] } })));
  await first.blobs.write('photo', Readable.from([Buffer.alloc(700_000, 'abc')]));
  const postgres = async () => ({ postgres: (await testSchema()).url });
  const places = [await postgres(), { mongodb: (await testStandIn()).url }, await postgres(), { data: testFolder() }];
  const file = join(testFolder(), 'archive.gz');
  const linesOf = async (store) => {
    await exportArchive(store, file);
    return String(gunzipSync(readFileSync(file)))
      .split('\n')
      .sort();
  };
  const original = await linesOf(first);
  for (const place of places) {
    const store = await openTestStore(place);
    expect(await importArchive(store, file)).toMatchObject({ records: 250, blobs: 1 });
    expect(await linesOf(store)).toEqual(original);
  }
});

test('transfers among few accounts from three servers lose no update, and never deadlock', async () => {
  const { stores } = await openMany(3);
  await stores[0].commit(range(6).map((at) => put(`${at}`, { size: 100, moves: 0 })));
  const transfer = (store, from, to) =>
    transact(store, async (transaction) => {
      for (const [id, change] of [
        [`${from}`, -1],
        [`${to}`, 1],
      ]) {
        const { size, moves } = await transaction.get(things, id);
        transaction.put(things, id, { size: size + change, moves: moves + 1 });
      }
    });
  await Promise.all(
    range(6).map(async (writer) => {
      for (const turn of range(30)) await transfer(stores[writer % 3], writer, (writer + 1 + (turn % 5)) % 6);
    }),
  );
  expect((await stores[0].query(things, {})).map(({ data }) => data)).toEqual(Array(6).fill({ size: 100, moves: 60 }));
});

test('a commit of more records than the server has locks is stored', async () => {
  const store = await openTestStore();
  await store.commit(range(40_000).map((at) => put(`${at}`, { size: at }, null)));
  expect(await store.count(things, { size: { $gte: 0 } })).toBe(40_000);
});

test('an index that two servers build while a third writes covers every record', async () => {
  const { schema, stores } = await openMany(3);
  const [one, two, unaware] = stores;
  await unaware.commit(range(2000).map((at) => put(`${at}`, { tag: 'old' })));
  let isBuilt = false;
  const built = Promise.all([one.prepare([wider]), two.prepare([wider])]).finally(() => (isBuilt = true));
  let changed = 0;
  for (; changed < 2000 && (!isBuilt || changed < 20); changed++)
    await unaware.commit([put(`${changed}`, { tag: 'new' })]);
  await built;
  expect(await Promise.all(['old', 'new'].map((tag) => one.count(wider, { tag })))).toEqual([2000 - changed, changed]);
  expect(await indexesOn(schema, 'tag')).toEqual(Array(3).fill({ valid: true }));
});

test('an index that is added during an export holds up no write, and is built afterwards', async () => {
  const { schema, stores } = await openMany(2);
  const [server, command] = stores;
  await server.commit(range(300).map((at) => put(`${at}`, { tag: at })));
  let built: Promise<void> | undefined;
  for await (const item of command.snapshot()) {
    if (item.collection !== things.name) continue;
    built = server.prepare([wider]);
    for (const at of range(30)) await server.commit([put(`new ${at}`, { tag: 7 })]);
    expect(await server.count(wider, { tag: 7 })).toBe(31);
    expect(await indexesOn(schema, 'tag')).toEqual([]);
    break;
  }
  await built;
  expect([await server.count(wider, { tag: 7 }), (await indexesOn(schema, 'tag')).length]).toEqual([31, 3]);
});

test('an index that a crash left invalid is built again', async () => {
  const { schema, stores, open } = await openMany(1);
  await stores[0].commit([put('a', { tag: 1 })]);
  await stores[0].prepare([wider]);
  await run(`UPDATE pg_index SET indisvalid = false WHERE indexrelid = '${schema}."least:things:tag"'::regclass;
    UPDATE ${schema}.collections SET ready = jsonb_set(ready::jsonb, '{lookups}', '[]')`);
  await (await open()).prepare([wider]);
  expect(await indexesOn(schema, 'tag')).toEqual(Array(3).fill({ valid: true }));
});

test('records that one server has reserved are skipped by another, until it is done or has stalled', async () => {
  const { stores } = await openMany(2);
  await stores[0].commit(range(5).map((size) => put(`${size}`, { size })));
  const query = { filter: { size: { $gte: 0 } }, sort: { size: 1 }, limit: 2 };
  const next = () => stores[1].reserve(things, query, async (records) => records.map(({ id }) => id).join());
  await stores[0].reserve(things, query, async () => expect(await next()).toBe('2,3'));
  expect(await next()).toBe('0,1');
  await stores[0].reserve(things, query, () => expect.poll(next, { interval: 200 }).toBe('0,1'));
});

test('signals reach the other servers of a store, also after all connections were cut', async () => {
  const name = randomUUID();
  const { stores } = await openMany(2, `&application_name=${name}`);
  const heard = [new Set(), new Set(), new Set()];
  for (const [at, store] of [...stores, await openTestStore()].entries())
    store.signals.listen((it) => heard[at].add(it));
  for (const topic of ['before', 'after']) {
    await expect.poll(() => stores[0].signals.send(topic) ?? heard[1].has(topic)).toBe(true);
    await run(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = '${name}'`);
  }
  expect(heard.map((topics) => [...topics])).toEqual([[], ['before', 'after'], []]);
});

test('a role that owns only its schema can run the store, and one that would break commits is refused', async () => {
  const { schema, url } = await testSchema();
  await run(`CREATE ROLE ${schema} LOGIN PASSWORD 'fake'; CREATE SCHEMA ${schema} AUTHORIZATION ${schema}`);
  onTestFinished(() => run(`DROP OWNED BY ${schema} CASCADE; DROP ROLE ${schema}`));
  const postgres = url.replace(/\/\/[^@]*@/, `//${schema}:fake@`);
  const store = await openTestStore({ postgres });
  await store.commit([put('a', { tag: 1 })]);
  await store.prepare([wider]);
  await run(`ALTER ROLE ${schema} SET default_transaction_isolation = 'repeatable read'`);
  await expect((await openTestStore({ postgres })).commit([put('a', {})])).rejects.toThrow('must be "read committed"');
});

test('a database that is missing or not in UTF-8 is refused with the cause, and without the password', async () => {
  const name = `dragoman_test_${Date.now()}`;
  const url = new URL(inject('postgresUrl'));
  Object.assign(url, { pathname: name, password: url.password || 'fake-password' });
  const error = await openTestStore({ postgres: url.href }).catch((error) => error);
  expect([error.code, error.message, error.cause]).toEqual([
    'unavailable',
    `PostgreSQL cannot be used: database "${name}" does not exist`,
    undefined,
  ]);
  await run(`CREATE DATABASE ${name} ENCODING LATIN1 LOCALE 'C' TEMPLATE template0`);
  onTestFinished(() => run(`DROP DATABASE ${name} WITH (FORCE)`));
  await expect(openTestStore({ postgres: url.href })).rejects.toThrow('has the encoding LATIN1');
});
