import { expect, test, vi } from 'vitest';
import { openServices, setUp } from './support.ts';

test('no record and no log line holds a secret', async () => {
  const { store, services, google, translate, logged } = await setUp();
  await translate('Hello');
  google.fail(400, { message: `API key ${google.apiKey} is not valid` });
  await expect(translate('Again')).rejects.toMatchObject({ fault: 'credentials' });
  const records = await Promise.all(services.collections.map((collection) => store.query(collection, {})));
  expect(logged).toContainEqual(expect.objectContaining({ message: 'translation reply', texts: ['HELLO'] }));
  expect(JSON.stringify([records, logged])).not.toContain(google.apiKey);
});

test('every save of a descriptor wakes jobs, in its own transaction', async () => {
  const JOBS = { name: 'woken' };
  const wake = vi.fn((transaction) => transaction.put(JOBS, String(wake.mock.calls.length), {}));
  const { store, change } = await setUp({}, { wake });
  await change({ concurrency: 2 });
  await expect(change({ concurrency: 0 })).rejects.toMatchObject({ code: 'invalid' });
  expect(await store.count(JOBS, {})).toBe(2);
});

test('of two servers that create one key or one term, one wins', async () => {
  const first = await setUp();
  const servers = [first, await openServices(first.store)];
  const codes = async (create) =>
    (await Promise.allSettled(servers.map(create))).map(({ reason }) => reason?.code).sort();
  expect(await codes(({ services }) => services.descriptors.create({ key: 'twin', type: 'pseudo' }))).toEqual([
    'conflict',
    undefined,
  ]);
  expect(await codes(({ services }) => services.glossaries.create('p', { term: 'twin' }))).toEqual([
    'conflict',
    undefined,
  ]);
});

test('machine memory serves every server and project, and outlives its descriptor', async () => {
  const { store, services, google, translate } = await setUp();
  await translate('Paid once');
  await services.descriptors.delete('mt');
  await services.descriptors.create(google.descriptor('renamed'));
  const other = await openServices(store);
  expect(await other.translate('Paid once', { service: 'renamed', project: 'q' })).toBe('PAID ONCE');
  expect(google.requests).toBe(1);
});

test('approvals and glossaries hold in their own project, on every server', async () => {
  const { store, services, translate } = await setUp();
  const other = await openServices(store);
  const value = '<p>Open the <b>gate</b>.</p><p>Fill the cart.</p>';
  const machine = await other.translate(value);
  await services.memory.approve(
    'p',
    [{ from: 'en', to: 'ES', source: 'Open the <1>gate</1>.', target: 'Abre la <1>verja</1>.' }],
    'ana',
  );
  await services.glossaries.create('p', { term: 'cart', translation: 'carrito', locale: 'es' });
  expect(await other.translate(value, { fresh: true })).toBe('<p>Abre la <b>verja</b>.</p><p>FILL THE carrito.</p>');
  expect(await translate(value, { project: 'q' })).toBe(machine);
});

test('memory is walked and pruned a page at a time', async () => {
  const { services } = await setUp();
  const entries = Array.from({ length: 1100 }, (_, at) => ({
    from: 'en',
    to: at % 2 ? 'es' : 'de',
    source: `Line ${at}`,
    target: 'Fila',
  }));
  await services.memory.approve('p', entries, 'ana');
  const sources = new Set();
  for await (const { source } of services.memory.entries('p')) sources.add(source);
  expect(sources.size).toBe(1100);
  expect(await services.memory.prune('p', { origin: 'approved', to: 'es' })).toBe(550);
});

test('the closest match is found among many alike, without reading them all', async () => {
  const { services, store } = await setUp();
  const sentence = (number, colour) => `The delivery number ${number} arrives in a ${colour} van`;
  const entries = Array.from({ length: 1500 }, (_, at) => ({
    from: 'en',
    to: 'es',
    source: sentence(7000 + at, 'white'),
    target: 'Llega',
  }));
  await services.memory.approve('p', entries, 'ana');
  const query = vi.spyOn(store, 'query');
  const [best] = await services.memory.matches('p', { from: 'en', to: 'es', source: sentence(8234, 'yellow') });
  expect(best).toMatchObject({ source: sentence(8234, 'white'), score: 0.89 });
  expect((await Promise.all(query.mock.results.map(({ value }) => value))).flat().length).toBeLessThan(700);
});
