import { expect, onTestFinished, test, vi } from 'vitest';
import { JobQueue } from '../../../src/jobs/queue.ts';
import { Worker } from '../../../src/jobs/worker.ts';
import { transact } from '../../../src/store/transaction.ts';
import { openTestStore, testStoreOptions } from '../../support/store.ts';

/** A queue, and workers that each have connections of their own. They never poll, so only a signal can wake them. */
async function setUp(workerCount) {
  const options = await testStoreOptions();
  const [ran, conflicts] = [[], []];
  const store = await openTestStore(options);
  const queue = new JobQueue(store);
  for (let worker = 0; worker < workerCount; worker++) {
    const own = await openTestStore(options);
    const commit = own.commit.bind(own);
    own.commit = (...args) => commit(...args).catch((error) => conflicts.push(error) && Promise.reject(error));
    const handlers = new Map([['t', async ({ key }) => void ran.push({ key, worker })]]);
    const started = new Worker({ store: own, queue: new JobQueue(own), handlers, log: console });
    const timers = vi.spyOn(globalThis, 'setInterval').mockReturnValue(undefined);
    started.start();
    timers.mockRestore();
    onTestFinished(() => started.stop(1000));
    let isListening = false;
    own.signals.listen(() => (isListening = true));
    await expect.poll(() => store.signals.send('hello') ?? isListening).toBe(true);
  }
  const enqueue = (keys, background) =>
    transact(store, async (it) => keys.map((key) => queue.enqueue(it, { type: 't', key, payload: {}, background })));
  return { queue, enqueue, ran, conflicts };
}

test('a job that one server enqueues wakes the worker of another, whose end wakes the first', async () => {
  const { queue, enqueue, ran } = await setUp(1);
  const events = vi.spyOn(queue.events, 'emit');
  const [id] = await enqueue(['a']);
  await expect.poll(() => events.mock.calls.flat()).toContain(id);
  expect(ran).toEqual([{ key: 'a', worker: 0 }]);
});

test.each([false, true])(
  'three workers share the jobs, and no two try for the same (background: %s)',
  async (background) => {
    const { enqueue, ran, conflicts } = await setUp(3);
    const keys = Array.from({ length: 400 }, (_, at) => `${at}`);
    await enqueue(keys, background);
    await expect.poll(() => ran.length).toBe(keys.length);
    expect(ran.map(({ key }) => key).sort()).toEqual(keys.sort());
    expect(new Set(ran.map(({ worker }) => worker)).size).toBe(3);
    expect(conflicts).toEqual([]);
  },
);
