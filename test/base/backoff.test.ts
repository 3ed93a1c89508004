import { afterEach, expect, test, vi } from 'vitest';
import { backoffMs } from '../../src/base/backoff.ts';

afterEach(() => vi.restoreAllMocks());

test('the delay doubles up to the maximum, however many attempts fail', () => {
  const delays = [0, 1, 2, 3, 5000].map((attempt) => backoffMs(attempt, { initialMs: 1000, maxMs: 5000 }));
  expect(delays).toEqual([1000, 2000, 4000, 5000, 5000]);
});

test.each([
  [0, 3000],
  [0.5, 4000],
  [0.75, 4500],
])('jitter scales the capped delay: a random %d gives %d ms', (random, delay) => {
  vi.spyOn(Math, 'random').mockReturnValue(random);
  expect(backoffMs(9, { initialMs: 1000, maxMs: 4000, jitter: [0.75, 1.25] })).toBe(delay);
});
