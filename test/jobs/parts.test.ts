import { expect, test } from 'vitest';
import { mergeOutcomes } from '../../src/jobs/outcomes.ts';
import { gate, keys, setUp } from './support.ts';

const park = (more = {}) => ({ next: 'park', error: 'p', ...more });
const retry = (more = {}) => ({ next: 'retry', error: 'r', ...more });

test.each([
  [[undefined, undefined], undefined],
  [[park(), undefined, park({ at: 9 }), park({ at: 5 })], park({ at: 5 })],
  [[park(), park({ waitingFor: 'a' })], park({ waitingFor: 'a' })],
  [[retry({ at: 9 }), park({ at: 5 })], retry({ at: 5, error: 'r; p' })],
  [[retry({ at: 9 }), park()], retry({ at: 9, error: 'r; p' })],
  [[park({ at: 5 }), retry()], retry({ error: 'p; r' })],
  [[park({ at: 5 }), { next: 'continue' }], { next: 'continue' }],
  [[park(), { next: 'continue', at: 7 }], retry({ at: 7, error: 'p' })],
  [[park({ waitingFor: 'a' }), park({ waitingFor: 'b' })], retry({ waitingFor: 'a', error: 'p' })],
])('the outcomes %j merge into %j', (parts, merged) => {
  expect(mergeOutcomes(parts)).toEqual(merged);
});

test('a part that hangs holds up no part in another lane, even when both lanes were full', async () => {
  const { enqueue, work, count } = await setUp();
  const gates = { a: gate(), b: gate() };
  const [done, inside, most] = [
    { a: new Set(), b: new Set() },
    { a: 0, b: 0 },
    { a: 0, b: 0 },
  ];
  let attempts = 0;
  work(async ({ key, inLane }) => {
    attempts++;
    const part = (lane) =>
      inLane(lane, async () => {
        most[lane] = Math.max(most[lane], ++inside[lane]);
        await gates[lane].opened;
        inside[lane]--;
        done[lane].add(key);
      });
    const lanes = key.startsWith('only') ? ['b'] : ['a', 'b'];
    return mergeOutcomes(await Promise.all(lanes.filter((lane) => !done[lane].has(key)).map(part)));
  });
  await enqueue(keys('only', 64));
  await expect.poll(() => inside.b).toBe(64);
  await enqueue(keys('both', 110));
  await expect.poll(async () => [attempts, await count('WAITING')]).toEqual([174, 46]);
  gates.b.open();
  await expect.poll(() => done.b.size).toBe(174);
  expect(done.a.size).toBe(0);
  gates.a.open();
  await expect.poll(() => count('FINISHED')).toBe(174);
  expect([done.a.size, most]).toEqual([110, { a: 64, b: 64 }]);
  expect(attempts).toBeLessThanOrEqual(174 + 2 * 46);
});
