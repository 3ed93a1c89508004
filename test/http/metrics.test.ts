import { expect, test } from 'vitest';
import { RequestTimes } from '../../src/http/metrics.ts';

test('each request is counted once, whether it came before, during or after the loading of prom-client', async () => {
  const times = new RequestTimes();
  const record = (count) => {
    for (let i = 0; i < count; i++) times.record({ method: 'GET', path: '/health' }, 200, 0.5);
  };
  record(1500);
  await Promise.all([times.histogram(), times.histogram()]);
  record(500);
  const { values } = await (await times.histogram()).get();
  const totals = values.filter(({ labels }) => !('le' in labels)).map(({ value }) => value);
  expect(totals).toEqual([1000, 2000]);
  expect((await (await new RequestTimes().histogram()).get()).values).toEqual([]);
});
