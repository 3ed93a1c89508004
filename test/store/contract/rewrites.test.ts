import { expect, test } from 'vitest';
import { transact } from '../../../src/store/transaction.ts';
import { openTestStore } from '../../support/store.ts';

const store = await openTestStore();
let made = 0;

/** A new collection, with helpers to write its records and to find their ids. */
async function newCollection() {
  const collection = {
    name: `rewritten-${made++}`,
    indexes: [['kind', 'rank']],
    lookups: ['labels'],
    words: ['words'],
  };
  await store.prepare([collection]);
  return {
    collection,
    put: (id, data) => ({ op: 'put', collection, id, data }),
    find: async (filter) => (await store.query(collection, { filter })).map(({ id }) => id),
    change: (id, change) =>
      transact(store, async (records) =>
        records.put(collection, id, { ...(await records.get(collection, id)), ...change }),
      ),
  };
}

test('a record is found by what a write has kept of it, and not by what it has replaced', async () => {
  const { put, find, change } = await newCollection();
  await store.commit([put('a', { kind: 'x', rank: 1, labels: ['old'], words: ['first'] })]);
  await change('a', { labels: ['new'], rank: 2 });
  expect(await find({ kind: 'x', rank: 2, labels: 'new', words: 'first' })).toEqual(['a']);
  await change('a', { kind: undefined, words: ['second'] });
  expect(await find({ rank: 2, labels: 'new', words: 'second' })).toEqual(['a']);
  for (const old of [{ kind: 'x' }, { labels: 'old' }, { words: 'first' }]) expect(await find(old)).toEqual([]);
});

test('a record gets no words of one that is deleted at the same time', async () => {
  const { collection, put, find } = await newCollection();
  await store.commit([put('old', { words: ['gone'] })]);
  await store.commit([{ op: 'delete', collection, id: 'old' }, put('new', { words: ['here'] })]);
  expect([await find({ words: 'gone' }), await find({ words: 'here' })]).toEqual([[], ['new']]);
});

test('a long record reads as its JSON, whatever happens later to the object that was written', async () => {
  const { collection, put } = await newCollection();
  const data = { text: 'x'.repeat(5000), absent: undefined, list: [1] };
  const revision = await store.commit([{ ...put('a', data), expect: null }]);
  data.list.push(2);
  expect(await store.get(collection, 'a')).toStrictEqual({ id: 'a', revision, data: { text: data.text, list: [1] } });
});
