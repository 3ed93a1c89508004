import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { afterEach, expect, test, vi } from 'vitest';
import { pauseIfLarge, withRequestPriority, yieldToRequests } from '../../src/base/scheduler.ts';

afterEach(() => vi.useRealTimers());

function compute(ms) {
  for (const end = performance.now() + ms; performance.now() < end; );
}

/** Runs one step of work for each name. Each step takes longer than a time slice. */
async function runSteps(done, names, options = () => ({})) {
  await Promise.all(
    names.map(async (name) => {
      await yieldToRequests(options(name));
      compute(2);
      done.push(name);
    }),
  );
}

test('steps resume in order, background ones last, with a turn of the event loop between them', async () => {
  const done = [];
  const working = runSteps(done, ['bulk', 'a', 'b'], (name) => ({ background: name === 'bulk' }));
  const seen = new Set();
  for (; done.length < 3; await nextTurn()) seen.add(done.join());
  await working;
  expect([...seen, done.join()]).toEqual(['', 'a', 'a,b', 'a,b,bulk']);
});

test('a request with priority finishes before paused work resumes', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  const done = [];
  const working = runSteps(done, ['job']);
  await withRequestPriority(async () => {
    for (let turn = 0; turn < 10; turn++) await nextTurn();
    done.push('caller');
  });
  await working;
  expect(done).toEqual(['caller', 'job']);
});

test('a request that awaits paused work does not deadlock, and one that fails gives up its priority', async () => {
  const done = [];
  await withRequestPriority(() => runSteps(done, ['a', 'b']));
  await expect(withRequestPriority(() => sleep(1).then(() => Promise.reject(new Error('No'))))).rejects.toThrow('No');
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  await runSteps(done, ['c']);
  expect(done).toEqual(['a', 'b', 'c']);
});

test('a slow request loses its priority', async () => {
  void withRequestPriority(() => new Promise(() => {}));
  await sleep(20);
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  const done = [];
  await runSteps(done, ['job']);
  expect(done).toEqual(['job']);
});

test.each([
  [1000, false],
  [1_000_000, true],
])('a step over %i characters leaves the event loop: %s', async (size, leaves) => {
  let hasLeft = false;
  setImmediate(() => (hasLeft = true));
  await pauseIfLarge(size);
  expect(hasLeft).toBe(leaves);
});
