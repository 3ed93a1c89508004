import { afterEach, describe, expect, test, vi } from 'vitest';
import { JOBS } from '../../src/jobs/job.ts';
import { LEASE_MS } from '../../src/jobs/lease.ts';
import { Transaction } from '../../src/store/transaction.ts';
import { gate, keys, setUp } from './support.ts';

afterEach(() => vi.restoreAllMocks());

/** Moves the clock forward, and leaves timers alone. */
function skip(ms) {
  const now = Date.now.getMockImplementation?.() ?? Date.now;
  vi.spyOn(Date, 'now').mockImplementation(() => now() + ms);
}

const never = () => new Promise(() => {});

describe('merging', () => {
  test('a job exists only if its transaction commits', async () => {
    const { store, queue, job } = await setUp();
    const transaction = new Transaction(store);
    queue.enqueue(transaction, { type: 't', key: 'a', payload: {} });
    expect(await job('a')).toBeUndefined();
    await transaction.commit();
    expect(await job('a')).toMatchObject({ state: 'WAITING' });
  });

  test('waiting jobs of one key run once, with the last payload', async () => {
    const { enqueue, work, stateOf } = await setUp();
    for (const n of [1, 2, 3]) await enqueue('a', { payload: { n } });
    const seen = [];
    work(async ({ payload }) => void seen.push(payload.n));
    await expect.poll(() => stateOf('a')).toBe('FINISHED');
    expect(seen).toEqual([3]);
  });

  test('a new job aborts the running one, which can no longer write', async () => {
    const { enqueue, work, stateOf, commit, result } = await setUp();
    const runs = [];
    work((job) => (runs.push(job) === 1 ? never() : commit(job, 'new')));
    await enqueue('a');
    await expect.poll(() => runs.length).toBe(1);
    await enqueue('a');
    await expect.poll(() => stateOf('a')).toBe('FINISHED');
    expect(runs[0].signal.aborted).toBe(true);
    await expect(commit(runs[0], 'old')).rejects.toThrow();
    expect(await result('a')).toBe('new');
  });
});

describe('lanes', () => {
  test('a full lane holds up no other, and its overflow runs once there is room', async () => {
    const { enqueue, work, stateOf, count } = await setUp();
    const slow = gate();
    let [inside, most] = [0, 0];
    work(async ({ key, enterLane }) => {
      if (!enterLane(key === 'quick' ? 'quick' : 'slow')) return { next: 'continue' };
      if (key === 'quick') return;
      most = Math.max(most, ++inside);
      await slow.opened;
      inside--;
    });
    await enqueue(keys('slow', 100));
    await expect.poll(() => inside).toBe(64);
    await enqueue('quick');
    await expect.poll(() => stateOf('quick')).toBe('FINISHED');
    slow.open();
    await expect.poll(() => count('FINISHED')).toBe(101);
    expect(most).toBe(64);
  });

  test('background jobs take no slot from others', async () => {
    const { enqueue, work, stateOf, count } = await setUp();
    work(async ({ background }) => (background ? never() : undefined));
    await enqueue(keys('bulk', 40), { background: true });
    await expect.poll(() => count('RUNNING')).toBe(2);
    await enqueue('save');
    await expect.poll(() => stateOf('save')).toBe('FINISHED');
  });

  test('two workers run each job once', async () => {
    const { enqueue, work, count } = await setUp();
    const runs = [];
    await enqueue(keys('k', 150));
    for (const _ of [1, 2]) work(async ({ key }) => void runs.push(key), { remote: true });
    await expect.poll(() => count('FINISHED')).toBe(150);
    expect(runs.sort()).toEqual(keys('k', 150).sort());
  });
});

describe('failures', () => {
  test('back-off doubles from a second up to a minute', async () => {
    const { enqueue, work, job } = await setUp();
    let failedAt = 0;
    work(async () => {
      failedAt = Date.now();
      return { next: 'retry', error: 'busy' };
    });
    await enqueue('a');
    for (const [at, seconds] of [1, 2, 4, 8, 16, 32, 60, 60].entries()) {
      await expect.poll(async () => (await job('a')).attempts).toBe(at + 1);
      const { dueAt } = await job('a');
      expect(dueAt).toBeGreaterThanOrEqual(failedAt + seconds * 750);
      expect(dueAt).toBeLessThanOrEqual(Date.now() + seconds * 1250);
      skip(dueAt - Date.now());
    }
  });

  test('a retry waits for the time that it names, unless its topic is woken', async () => {
    const { enqueue, work, job, wake, stateOf } = await setUp();
    const at = Date.now() + 3_600_000;
    const outcomes = [{ next: 'retry', error: 'busy', at, waitingFor: 'fix' }];
    work(async () => outcomes.shift());
    await enqueue('a');
    await expect.poll(() => job('a')).toMatchObject({ state: 'WAITING', dueAt: at, error: 'busy' });
    await wake('fix');
    await expect.poll(() => stateOf('a')).toBe('FINISHED');
  });

  test('what a handler throws goes to the log and not into the job', async () => {
    const { enqueue, work, job, logged } = await setUp();
    work(() => {
      throw new Error('a secret');
    });
    await enqueue('a');
    await expect.poll(() => job('a')).toMatchObject({ state: 'WAITING', error: 'Internal error; see the log' });
    expect(logged[0].err.message).toBe('a secret');
  });

  test('a job that no feature handles is kept for a server that has one', async () => {
    const { enqueue, work, queue } = await setUp();
    work(never);
    const [id] = await enqueue('a', { type: 'other' });
    await expect
      .poll(() => queue.get(id))
      .toMatchObject({ state: 'WAITING', error: expect.stringContaining('"other"') });
  });
});

describe('parking', () => {
  const park = (waitingFor) => ({ next: 'park', error: 'no key', waitingFor });

  test('a wake-up resumes the jobs of its topic and no others', async () => {
    const { enqueue, work, wake, count, job } = await setUp();
    let isFixed = false;
    work(async ({ key }) => (isFixed ? undefined : park(key)));
    await enqueue(['a', 'b']);
    await expect.poll(() => count('ERROR')).toBe(2);
    isFixed = true;
    await wake('a');
    await expect.poll(() => count('FINISHED')).toBe(1);
    expect(await job('a')).not.toHaveProperty('error');
    expect(await job('b')).toMatchObject({ state: 'ERROR', waitingFor: 'b' });
  });

  test('a wake-up that comes while the job still runs is not lost', async () => {
    const { enqueue, work, wake, stateOf, queue } = await setUp();
    const held = gate();
    let runs = 0;
    work(async () => (++runs === 1 ? held.opened.then(() => park('fix')) : undefined));
    await enqueue('a');
    await expect.poll(() => runs).toBe(1);
    await wake('fix');
    await expect.poll(() => queue.find('wake', 'fix')).toMatchObject({ state: 'FINISHED' });
    held.open();
    await expect.poll(() => stateOf('a')).toBe('FINISHED');
  });

  test('a wake-up tries each job once, also when they park again while it is under way', async () => {
    const { enqueue, work, wake, count, queue } = await setUp();
    let runs = 0;
    work(async () => ++runs && park('fix'));
    await enqueue(keys('k', 450));
    await expect.poll(() => count('ERROR')).toBe(450);
    await wake('fix');
    await expect.poll(() => queue.find('wake', 'fix')).toMatchObject({ state: 'FINISHED' });
    await expect.poll(() => count('ERROR')).toBe(450);
    expect(runs).toBe(900);
  });

  test('a start resumes the topics that it is given', async () => {
    const { enqueue, work, stateOf } = await setUp();
    const first = work(async () => park('fix'));
    await enqueue('a');
    await expect.poll(() => stateOf('a')).toBe('ERROR');
    await first.stop(0);
    work(async () => {}, { topics: ['fix'] });
    await expect.poll(() => stateOf('a')).toBe('FINISHED');
  });

  test('a parking time that has passed still waits for a back-off', async () => {
    const { enqueue, work, job } = await setUp();
    const start = Date.now();
    work(async () => ({ ...park(), at: 1 }));
    await enqueue('a');
    await expect.poll(() => job('a')).toSatisfy(({ state, dueAt }) => state === 'ERROR' && dueAt > start);
  });
});

describe('leases', () => {
  test('a running job has its lease renewed', async () => {
    const { enqueue, work, job, stateOf } = await setUp();
    work(never);
    await enqueue('a');
    await expect.poll(() => stateOf('a')).toBe('RUNNING');
    const { dueAt, run } = await job('a');
    await expect.poll(async () => (await job('a')).dueAt).toBeGreaterThan(dueAt);
    expect(await job('a')).toMatchObject({ run });
  });

  test('a run past its lease is taken over, and what it had prepared does not commit', async () => {
    const { store, enqueue, work, stateOf, commit, result } = await setUp();
    const runs = [];
    work((job) => {
      runs.push(job);
      return never();
    });
    await enqueue('a');
    await expect.poll(() => runs.length).toBe(1);
    const [stalled] = runs;
    const prepared = new Transaction(store);
    await stalled.fence(prepared);
    prepared.put({ name: 'results' }, 'a', { value: 'old' });
    work((job) => commit(job, 'new'), { remote: true });
    await expect
      .poll(() => {
        skip(LEASE_MS);
        return stateOf('a');
      })
      .toBe('FINISHED');
    expect(await prepared.commit()).toBe(false);
    await expect.poll(() => stalled.signal.aborted).toBe(true);
    expect(await result('a')).toBe('new');
  });

  test('the only server of a store takes back a dead run without waiting for its lease', async () => {
    const { store, enqueue, work, job, stateOf } = await setUp();
    const [id] = await enqueue('a');
    const data = { ...(await job('a')), state: 'RUNNING', run: 'dead', dueAt: Date.now() + 3_600_000 };
    await store.commit([{ op: 'put', collection: JOBS, id, data }]);
    work(async () => {});
    await expect.poll(() => stateOf('a')).toBe('FINISHED');
  });
});

describe('a store that goes away', () => {
  test('is logged once, and the job that it interrupted runs again', async () => {
    const { enqueue, work, outage, logged, commit, result } = await setUp();
    const ended = [];
    work(async (job) => {
      outage.on = ended.length === 0;
      await commit(job, 'done').finally(() => ended.push(job));
    });
    await enqueue('a');
    await expect.poll(() => logged.length).toBe(1);
    outage.on = false;
    skip(LEASE_MS);
    await expect.poll(() => result('a')).toBe('done');
    expect(logged).toEqual([
      { message: 'Background work is held up', cause: 'away' },
      { message: 'Background work goes on' },
    ]);
  });

  test('does not cost a running job its lease, which could not be renewed meanwhile', async () => {
    const { store, enqueue, work, outage, logged, job, stateOf } = await setUp();
    const [id] = await enqueue('held');
    const data = { ...(await job('held')), state: 'RUNNING', run: 'elsewhere', dueAt: Date.now() - 1 };
    await store.commit([{ op: 'put', collection: JOBS, id, data }]);
    await enqueue('waiting');
    outage.on = true;
    work(async () => {}, { remote: true });
    await expect.poll(() => logged.length).toBe(1);
    const now = performance.now();
    const clock = vi.spyOn(performance, 'now').mockReturnValue(now);
    outage.on = false;
    await expect.poll(() => stateOf('waiting')).toBe('FINISHED');
    expect(await job('held')).toMatchObject({ run: 'elsewhere' });
    clock.mockReturnValue(now + LEASE_MS);
    await expect.poll(() => stateOf('held')).toBe('FINISHED');
  });

  test('does not fail the caller who waits for a job that is already stored', async () => {
    const { enqueue, queue, outage } = await setUp();
    const ids = await enqueue('a');
    outage.on = true;
    await expect(queue.settled(ids)).resolves.toBeUndefined();
  });

  test('before the start only delays the start', async () => {
    const { enqueue, work, outage, logged, stateOf } = await setUp();
    await enqueue('a');
    outage.on = true;
    work(async () => {});
    await expect.poll(() => logged.length).toBe(1);
    outage.on = false;
    await expect.poll(() => stateOf('a')).toBe('FINISHED');
  });
});

describe('stopping', () => {
  test('lets a running job end, and takes no new one', async () => {
    const { enqueue, work, stateOf } = await setUp();
    const held = gate();
    const worker = work(() => held.opened);
    await enqueue('a');
    await expect.poll(() => stateOf('a')).toBe('RUNNING');
    const stopped = worker.stop(60_000);
    await enqueue('b');
    held.open();
    await stopped;
    expect([await stateOf('a'), await stateOf('b')]).toEqual(['FINISHED', 'WAITING']);
  });

  test('hands back a job that takes too long, with no failure counted', async () => {
    const { enqueue, work, job, stateOf } = await setUp();
    const worker = work(never);
    await enqueue('a');
    await expect.poll(() => stateOf('a')).toBe('RUNNING');
    await worker.stop(0);
    expect(await job('a')).toMatchObject({ state: 'WAITING', attempts: 0 });
  });
});

test('pruning removes old finished jobs and no others', async () => {
  const { enqueue, work, queue, count } = await setUp();
  work(async ({ key }) => (key === 'parked' ? { next: 'park', error: 'no' } : undefined));
  await enqueue([...keys('old', 250), 'parked']);
  await expect.poll(() => count('FINISHED')).toBe(250);
  skip(11 * 60_000);
  await queue.settled(await enqueue('recent'));
  await queue.prune();
  expect([await count('FINISHED'), await count('ERROR')]).toEqual([1, 1]);
});
