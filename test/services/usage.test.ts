import { afterEach, expect, test, vi } from 'vitest';
import { openServices, setUp } from './support.ts';

afterEach(() => vi.useRealTimers());

const setDate = (date) => vi.useFakeTimers({ toFake: ['Date'], now: new Date(date) });
const report = async ({ services }, period?) => services.usage.report(await services.descriptors.read('mt'), period);

test('usage adds up by day and locale, over all servers', async () => {
  setDate('2027-01-31T12:00Z');
  const first = await setUp({ price: { perMillionCharacters: 20, currency: 'USD' } });
  const second = await openServices(first.store);
  await first.translate('Ten chars.');
  setDate('2027-02-01T12:00Z');
  await first.translate('Ten chars. Five.');
  await second.translate('Four');
  await second.translate('Four', { to: 'de' });
  await second.services.close();

  const { rows, total, currency } = await report(first, { since: '2027-01-01' });
  expect(rows).toMatchObject([
    { day: '2027-01-31', locale: 'es', requests: 1, characters: 10, charactersSaved: 0, cost: 0.0002 },
    { day: '2027-02-01', locale: 'de', requests: 1, characters: 4 },
    { day: '2027-02-01', locale: 'es', requests: 2, characters: 9, charactersSaved: 10 },
  ]);
  expect([total.characters, total.cost, currency]).toEqual([23, 0.00046, 'USD']);
  expect((await report(first)).total.characters).toBe(13);
  expect(first.services.usage.counters.get('mt')).toMatchObject({ requests: 2, characters: 15, charactersSaved: 10 });
});

test('tokens are counted and priced', async () => {
  const translate = async ({ items }) => ({ texts: items.map(() => 'Hola'), tokens: { input: 300, output: 100 } });
  const create = () => ({ markup: 'tokens', limits: { texts: 9, size: 99 }, translate });
  const price = { perMillionInputTokens: 1, perMillionOutputTokens: 5 };
  const server = await setUp({ price }, { providers: { google: { title: 'An LLM', configSchema: {}, create } } });
  await server.translate('Hello');
  expect((await report(server)).total).toMatchObject({ inputTokens: 300, outputTokens: 100, cost: 0.0008 });
});

test('a budget holds across servers, and is used to its end', async () => {
  const first = await setUp({ budget: 100 });
  const servers = [first, await openServices(first.store), await openServices(first.store)];
  const calls = Array.from({ length: 30 }, (_, at) => servers[at % 3].translate(`Number ${100 + at}`));
  const faults = (await Promise.allSettled(calls)).flatMap(({ reason }) => reason?.fault ?? []);
  expect(faults).toEqual(Array(20).fill('budget'));
  expect(first.google.sent.join('')).toHaveLength(100);
  expect((await report(first)).budget).toMatchObject({ limit: 100, spent: 100, left: 0 });
});

test('a spent budget pauses until it is raised or the month turns, while memory still answers', async () => {
  setDate('2026-12-20T12:00Z');
  const { translate, change } = await setUp();
  await translate('Sent before');
  await change({ budget: 12 });
  await expect(translate('One')).rejects.toMatchObject({ fault: 'budget', retryAt: Date.parse('2027-01-01') });
  expect(await translate('Sent before')).toBe('SENT BEFORE');
  await change({ budget: 14 });
  expect(await translate('One')).toBe('ONE');
  await expect(translate('Two')).rejects.toThrow('budget of 14 characters');
  setDate('2027-01-01T00:00Z');
  expect(await translate('Two')).toBe('TWO');
});

test('a request that fails costs no budget', async () => {
  const server = await setUp({ budget: 5 });
  server.google.fail(503, { times: 1 });
  await expect(server.translate('Hello')).rejects.toMatchObject({ fault: 'passing' });
  expect(await server.translate('Hello')).toBe('HELLO');
});

test('figures that cannot be written are kept for later', async () => {
  const server = await setUp();
  await server.translate('Hello');
  vi.spyOn(server.store, 'commit').mockRejectedValueOnce(new Error('disk full'));
  await server.services.usage.flush();
  expect((await report(server)).total.characters).toBe(5);
});
