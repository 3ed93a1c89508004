import { MongoClient } from 'mongodb';
import { expect, onTestFinished, test, vi } from 'vitest';
import { serverError } from '../support/mongodb/errors.ts';
import { servesSort } from '../support/mongodb/sort-rules.ts';
import { openTestStore, testFolder, testStandIn } from '../support/store.ts';

async function setUp() {
  const standIn = await testStandIn();
  const logged = [];
  const log = { info() {}, warn: (fields, message) => logged.push({ level: 'warn', ...fields, message }) };
  const indexes = () => standIn.tables.get('dragoman.records.things').indexes;
  return { standIn, logged, indexes, store: await openTestStore({ data: testFolder(), mongodb: standIn.url, log }) };
}

const key = { a: 1, b: 1, _id: 1 };
const partial = { key, partialFilterExpression: { b: { $exists: true } } };

test.each([
  [true, 'a prefix of its keys', { key }, {}, { a: 1, b: 1 }],
  [true, 'all keys backwards', { key }, {}, { a: -1, b: -1, _id: -1 }],
  [true, 'later keys, if the earlier are fixed', { key }, { $and: [{ a: { $in: [1, 2] } }] }, { b: 1, _id: 1 }],
  [true, 'matches that a partial index holds', partial, { a: 1, b: { $gt: 0 } }, { b: 1 }],
  [false, 'mixed directions', { key }, { a: 1 }, { b: -1, _id: 1 }],
  [false, 'another order of keys', { key }, {}, { b: 1, a: 1 }],
  [false, 'keys with a gap between them', { key }, {}, { a: 1, _id: 1 }],
  [false, 'later keys after a range', { key }, { a: { $gt: 1 } }, { b: 1 }],
  [false, 'later keys after too long a list', { key }, { a: { $in: Array(201).fill(1) } }, { b: 1 }],
  [false, 'matches that a partial index may lack', partial, { a: 1 }, { b: 1 }],
  [false, 'an array that is also filtered', { key: { list: 1 } }, { list: 1 }, { list: 1 }],
])("the stand-in's rules give %s for a sort by %s", (isServed, _, index, filter, sort) => {
  expect(servesSort(index, filter, sort, (path) => path === 'list')).toBe(isServed);
});

test('the stand-in refuses a sort that no index serves', async () => {
  const client = new MongoClient((await testStandIn()).url);
  onTestFinished(() => client.close());
  const things = client.db().collection('things');
  await things.createIndex({ a: 1, _id: 1 });
  expect(await things.find({}, { sort: { a: -1, _id: -1 } }).toArray()).toEqual([]);
  await expect(things.find({}, { sort: { a: -1, _id: 1 } }).toArray()).rejects.toThrow('No index serves');
});

const things = { name: 'things', indexes: [['a'], ['a', 'rare'], ['due', 'at', 'lane']], lookups: ['price'] };

test.each([
  [{ a: 1 }, { rare: -1 }],
  [{ a: { $in: [1, 2] } }, { rare: 1 }],
  [{ due: 0, at: { $lte: 5 } }, { at: 1 }],
  [{ a: 1 }, { price: -1 }],
])('the query %j sorted by %j gets an index, and a time limit', async (filter, sort) => {
  const { standIn, store } = await setUp();
  await store.prepare([things]);
  let find = {};
  standIn.intercept = (name, proceed, command) => {
    if (name === 'find') find = command;
    return proceed();
  };
  await expect.poll(() => store.query(things, { filter, sort }).then(() => find.comment)).toBeUndefined();
  expect(find.maxTimeMS).toBe(60_000);
});

test('the indexes that format 1 made are used as they are', async () => {
  const { standIn, store, indexes } = await setUp();
  const client = new MongoClient(standIn.url);
  onTestFinished(() => client.close());
  const made = [
    { key: { 'data.a': 1, _id: 1 }, name: 'a__id_6f9b2bb6ed' },
    {
      key: { 'data.a': 1, 'data.rare': 1, _id: 1 },
      name: 'a_rare__id_9d385ad711_some',
      partialFilterExpression: { 'data.rare': { $exists: true } },
    },
    {
      key: { 'data.price': 1 },
      name: 'price_b5b522e6a4_some',
      partialFilterExpression: { 'data.price': { $exists: true } },
    },
  ];
  await client.db().collection('records.things').createIndexes(made);
  await store.prepare([{ ...things, indexes: things.indexes.slice(0, 2) }]);
  expect(indexes().slice(1)).toEqual(made);
});

test('past the limit of indexes, those that fit are built and the others are logged', async () => {
  const { store, logged, indexes } = await setUp();
  const lookups = Array.from({ length: 70 }, (_, at) => `p${at}`);
  await store.prepare([{ name: 'things', lookups }]);
  await store.prepare([{ name: 'things', indexes: [['a']] }]);
  expect(indexes()).toHaveLength(59);
  expect(logged.map(({ key }) => Object.keys(key)[0])).toEqual(lookups.slice(57).map((path) => `data.${path}`));
  expect(logged[0].message).toContain('64 indexes');
});

test('a failed build is logged, and the store works without the index', async () => {
  const { standIn, store, logged } = await setUp();
  standIn.intercept = (name, proceed) =>
    name === 'createIndexes' ? Promise.reject(serverError(13, 'No right')) : proceed();
  await store.prepare([things]);
  expect(logged).toMatchObject([{ level: 'warn', collection: 'records.things', cause: 'No right' }]);
  await store.commit([{ op: 'put', collection: things, id: 'a', data: { a: 1 } }]);
  expect(await store.query(things, { filter: { a: 1 }, sort: { rare: -1 } })).toHaveLength(1);
});

test('a build that hangs is logged, and holds up the start only for a while', async () => {
  const { standIn, store, logged } = await setUp();
  const building = new Promise((resolve) => {
    standIn.intercept = (name, proceed) => (name === 'createIndexes' ? new Promise(() => resolve()) : proceed());
  });
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  onTestFinished(() => vi.useRealTimers());
  const prepared = store.prepare([things]);
  await building;
  vi.advanceTimersByTime(15_000);
  vi.useRealTimers();
  await prepared;
  expect(logged).toMatchObject([{ level: 'warn', collections: ['records.things'] }]);
});
