import { afterEach, expect, test, vi } from 'vitest';
import { SaveDebouncer } from '../../src/jobs/save-debouncer.ts';

afterEach(() => vi.useRealTimers());

/** For how long jobs are held after saves that are these many milliseconds apart. */
async function heldAfter(...gaps: number[]): Promise<number> {
  vi.useFakeTimers({ toFake: ['performance', 'setTimeout'] });
  const debouncer = new SaveDebouncer();
  for (const gap of [1000, ...gaps]) {
    vi.advanceTimersByTime(gap);
    debouncer.noteSave();
  }
  const start = performance.now();
  const held = debouncer.hold();
  vi.runAllTimers();
  await held;
  return performance.now() - start;
}

test('the jobs of a lone save wait only for a script’s next save, and those of a burst until it pauses', async () => {
  expect([await heldAfter(), await heldAfter(0), await heldAfter(50), await heldAfter(5)]).toEqual([4, 4, 4, 20]);
});
