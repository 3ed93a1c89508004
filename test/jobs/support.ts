import { onTestFinished } from 'vitest';
import { DragomanError } from '../../src/base/errors.ts';
import { JobQueue } from '../../src/jobs/queue.ts';
import { Worker } from '../../src/jobs/worker.ts';
import { transact } from '../../src/store/transaction.ts';
import { openTestStore } from '../support/store.ts';

const RESULTS = { name: 'results' };

export function gate() {
  let open = () => {};
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { open, opened };
}

/** A queue on a real store, which `outage.on` makes unavailable. `work` starts a worker for jobs of type `t`. */
export async function setUp() {
  const real = await openTestStore();
  const outage = { on: false };
  const view = (overrides = {}) =>
    new Proxy(real, {
      get(_, name) {
        if (name in overrides) return overrides[name];
        if (typeof real[name] !== 'function') return real[name];
        return (...args) =>
          outage.on ? Promise.reject(new DragomanError('unavailable', 'away')) : real[name](...args);
      },
    });
  const store = view();
  const queue = new JobQueue(store);
  const logged = [];
  const record = (fields, message) => logged.push({ ...fields, message });
  const log = { debug: record, info: record, warn: record, error: record };
  return {
    store,
    queue,
    outage,
    logged,
    /** A `remote` worker is as one on another server: it shares only the store. */
    work(handler, { remote = false, topics = [] } = {}) {
      const own = remote ? view({ exclusive: false }) : store;
      const worker = new Worker({
        store: own,
        queue: remote ? new JobQueue(own) : queue,
        log,
        handlers: new Map([['t', handler]]),
      });
      worker.start(topics);
      onTestFinished(() => worker.stop(0));
      return worker;
    },
    enqueue: (keys, request = {}) =>
      transact(store, async (transaction) =>
        [keys].flat().map((key) => queue.enqueue(transaction, { type: 't', key, payload: {}, ...request })),
      ),
    wake: (topic) => transact(store, async (transaction) => queue.wake(transaction, topic)),
    job: (key) => queue.find('t', key),
    stateOf: async (key) => (await queue.find('t', key))?.state,
    count: async (state) => (await queue.list({ type: 't', state }, { skip: 0, limit: 0 })).total_rows,
    /** Writes a result under the job's fence. */
    commit: (job, value) =>
      transact(store, async (transaction) => {
        await job.fence(transaction);
        transaction.put(RESULTS, job.key, { value });
      }),
    result: async (key) => (await store.get(RESULTS, key))?.data.value,
  };
}

export const keys = (prefix, count) => Array.from({ length: count }, (_, at) => `${prefix}${at}`);
