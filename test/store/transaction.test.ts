import { expect, test } from 'vitest';
import { transact } from '../../src/store/transaction.ts';
import { openTestStore } from '../support/store.ts';

const COUNTS = { name: 'counts' };

const increment = (store, id) =>
  transact(store, async (records) => records.put(COUNTS, id, { n: ((await records.get(COUNTS, id))?.n ?? 0) + 1 }));

test('a slow transaction is not starved by quick writes to what it reads, and none of those is lost', async () => {
  const store = await openTestStore();
  const quick = [];
  await transact(store, async (records) => {
    const seen = await records.get(COUNTS, 'draft');
    // Each attempt lasts until another write has had ample time to commit: that of three writes to another record.
    quick.push(increment(store, 'draft'));
    for (let turn = 0; turn < 3; turn++) await increment(store, 'other');
    records.put(COUNTS, 'published', { n: seen?.n ?? 0 });
  });
  await Promise.all(quick);
  expect(quick.length).toBeLessThan(10);
  expect((await store.get(COUNTS, 'draft')).data).toEqual({ n: quick.length });
  expect((await store.get(COUNTS, 'published')).data.n).toBeLessThan(quick.length);
});

test('transactions that each read what the others write all commit', async () => {
  const store = await openTestStore();
  const ids = Array.from({ length: 60 }, (_, at) => `${at % 3}`);
  await Promise.all(
    ids.map((id) =>
      transact(store, async (records) => {
        const counts = await Promise.all(['0', '1', '2'].map((it) => records.get(COUNTS, it)));
        records.put(COUNTS, id, { n: Math.max(...counts.map((it) => it?.n ?? 0)) + 1 });
      }),
    ),
  );
  expect(Math.max(...(await store.query(COUNTS, {})).map(({ data }) => data.n))).toBe(ids.length);
});
