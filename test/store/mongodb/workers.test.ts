import { expect, onTestFinished, test } from 'vitest';
import { JobQueue } from '../../../src/jobs/queue.ts';
import { Worker } from '../../../src/jobs/worker.ts';
import { transact } from '../../../src/store/transaction.ts';
import { openTestStore, testStoreOptions } from '../../support/store.ts';

test.each([false, true])('three workers seldom try for the same job (background: %s)', async (background) => {
  const options = await testStoreOptions();
  const stores = [await openTestStore(options), await openTestStore(options), await openTestStore(options)];
  const keys = Array.from({ length: 150 }, (_, at) => `${at}`);
  const queue = new JobQueue(stores[0]);
  await transact(stores[0], async (it) =>
    keys.map((key) => queue.enqueue(it, { type: 't', key, payload: {}, background })),
  );

  const [ran, conflicts] = [[], []];
  for (const store of stores) {
    const commit = store.commit.bind(store);
    store.commit = (...args) => commit(...args).catch((error) => conflicts.push(error) && Promise.reject(error));
    const handlers = new Map([['t', async ({ key }) => void ran.push(key)]]);
    const worker = new Worker({ store, queue: new JobQueue(store), handlers, log: console });
    worker.start();
    onTestFinished(() => worker.stop(1000));
  }
  await expect.poll(() => ran.length, { timeout: 50_000 }).toBe(keys.length);
  expect(ran.sort()).toEqual(keys.sort());
  // A lone job is not reserved, and on a loaded machine a reservation can expire.
  expect(conflicts.length).toBeLessThan(keys.length / 5);
});
