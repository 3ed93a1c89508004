import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { afterEach, expect, test, vi } from 'vitest';
import { giveWay, pauseIfLarge, withRightOfWay } from '../../src/base/turns.ts';

afterEach(() => vi.useRealTimers());

function compute(ms) {
  for (const end = performance.now() + ms; performance.now() < end; );
}

/** Pieces of work that each use up a slice. */
async function line(done, names, options = () => ({})) {
  await Promise.all(
    names.map(async (name) => {
      await giveWay(options(name));
      compute(2);
      done.push(name);
    }),
  );
}

test('pieces go on in order, the background last, with a turn of the event loop between them', async () => {
  const done = [];
  const working = line(done, ['bulk', 'a', 'b'], (name) => ({ background: name === 'bulk' }));
  const seen = new Set();
  for (; done.length < 3; await nextTurn()) seen.add(done.join());
  await working;
  expect([...seen, done.join()]).toEqual(['', 'a', 'a,b', 'a,b,bulk']);
});

test('a caller goes first', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  const done = [];
  const working = line(done, ['job']);
  await withRightOfWay(async () => {
    for (let turn = 0; turn < 10; turn++) await nextTurn();
    done.push('caller');
  });
  await working;
  expect(done).toEqual(['caller', 'job']);
});

test('a caller that waits for the work does not stop it, and one that fails lets go', async () => {
  const done = [];
  await withRightOfWay(() => line(done, ['a', 'b']));
  await expect(withRightOfWay(() => sleep(1).then(() => Promise.reject(new Error('No'))))).rejects.toThrow('No');
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  await line(done, ['c']);
  expect(done).toEqual(['a', 'b', 'c']);
});

test('a slow caller loses its right of way', async () => {
  void withRightOfWay(() => new Promise(() => {}));
  await sleep(20);
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  const done = [];
  await line(done, ['job']);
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
