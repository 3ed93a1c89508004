import { expect, test } from 'vitest';
import { digest } from '../../src/access/passwords.ts';
import { TOKENS } from '../../src/access/records.ts';
import { B, client, master, startServer } from '../support/server.ts';
import { startGoogle } from '../support/services/google.ts';
import { openTestStore, testStoreOptions } from '../support/store.ts';

const { ok, call, refusal } = await startServer();
const spanish = (source, target) => ({ from: 'en', to: 'es', source, target });

async function newMemory() {
  const memory = `/projects/${(await ok('POST', '/projects', {}))._doc}/memory`;
  const entries = [
    spanish('Open the <1>green gate</1> slowly.', 'Abre despacio la <1>verja verde</1>.'),
    spanish('Open the red gate slowly.', 'Abre despacio la verja roja.'),
    spanish('Q&A', 'Preguntas'),
    { from: 'en', to: 'ja', source: 'Open the cart.', target: 'カートを開く。' },
  ];
  const { rows } = await ok('POST', memory, { entries });
  const found = async (query) => (await ok('GET', `${memory}?${query}`)).rows.map(({ target }) => target).sort();
  return { memory, rows, found };
}

test('memory is searched by words on either side, in any script', async () => {
  const { found, rows } = await newMemory();
  expect(rows[2]).toMatchObject({ source: 'Q&amp;A', origin: 'approved' });
  expect(await found('text=GATE+roja')).toEqual(['Abre despacio la verja roja.']);
  expect(await found('text=open&to=ja')).toEqual(['カートを開く。']);
  for (const text of ['カート', '開', 'ト', 'カートを開く'])
    expect(await found(`text=${text}`)).toEqual(['カートを開く。']);
  for (const query of ['text=gat', 'text=?', 'origin=machine', 'before=2020-01-01'])
    expect(await found(query)).toEqual([]);
  expect((await ok('GET', '/projects/default/memory')).total_rows).toBe(0);
});

test('close matches come best first, in the language pair', async () => {
  const { memory } = await newMemory();
  const matches = async (source, rest = {}) =>
    (await ok('POST', `${memory}/matches`, { from: 'en', to: 'es', source, ...rest })).rows.map((it) => [
      it.source,
      it.score,
    ]);
  expect(await matches('Open the red gate slowly.')).toEqual([
    ['Open the red gate slowly.', 1],
    ['Open the <1>green gate</1> slowly.', 0.8],
  ]);
  expect(await matches('Open the green gate slowly!', { minScore: 0.9 })).toEqual([
    ['Open the <1>green gate</1> slowly.', 0.99],
  ]);
  expect(await matches('Open the cart.')).toEqual([]);
  expect(await matches('?')).toEqual([]);
});

test('an entry is corrected and deleted, in its own project only', async () => {
  const { memory, rows } = await newMemory();
  const entry = `${memory}/${rows[0]._doc}`;
  expect(await refusal('PUT', entry, { target: 'Abre la verja.' })).toMatch(/^400 .*each token of the source/);
  await ok('PUT', entry, { ...rows[0], target: 'Abre la <1>cancela</1>.' });
  expect((await ok('GET', entry)).target).toBe('Abre la <1>cancela</1>.');
  expect((await call('DELETE', `/projects/default/memory/${rows[0]._doc}`)).status).toBe(404);
  await ok('DELETE', entry);
  expect((await call('GET', entry)).status).toBe(404);
});

test('a corrected machine entry wins in the next node, and a pruned one is asked for again', async ({
  onTestFinished,
}) => {
  const [server, google] = await Promise.all([startServer(), startGoogle()]);
  onTestFinished(() => google.stop());
  await server.ok('POST', '/descriptors', google.descriptor('mt'));
  const first = await server.create(master({ title: 'Shut the gate. Ring twice.' }));
  const { rows } = await server.ok('GET', '/projects/default/memory?text=gate');
  expect(rows).toMatchObject([{ origin: 'machine', by: 'mt', target: 'SHUT THE GATE.' }]);
  await server.ok('PUT', `/projects/default/memory/${rows[0]._doc}`, { target: 'Cierra la verja.' });
  const second = await server.create(master({ title: 'Shut the gate.' }));
  expect((await server.read(second, 'es')).title).toBe('Cierra la verja.');

  expect(await server.ok('POST', '/projects/default/memory/prune', { by: 'mt' })).toEqual({ deleted: 2 });
  google.reset();
  await server.ok('POST', `${B}/nodes/${first._doc}/touch?wait=true`);
  expect(google.sent).toEqual(['Ring twice.']);
});

test('a translator changes only the entries of their own locales', async () => {
  const options = await testStoreOptions();
  const store = await openTestStore(options);
  const data = { kind: 'api', _doc: 'ana', name: 'ana', role: 'translator', locales: ['es'], createdAt: 0 };
  await store.commit([{ op: 'put', collection: TOKENS, id: digest('token-of-ana'), data }]);
  await store.close();
  const server = await startServer(options);
  const ana = client(server.url, 'token-of-ana');
  const memory = '/projects/default/memory';
  const entries = [{ from: 'en', to: 'de', source: 'Gate', target: 'Tor' }];
  const german = `${memory}/${(await server.ok('POST', memory, { entries })).rows[0]._doc}`;

  expect((await ana.ok('POST', memory, { entries: [spanish('Gate', 'Verja')] })).rows).toMatchObject([{ by: 'ana' }]);
  for (const args of [
    ['POST', memory, { entries }],
    ['PUT', german, { target: 'Tür' }],
    ['DELETE', german],
  ]) {
    expect(await ana.refusal(...args)).toBe('403 ana may not translate de');
  }
});

test('pruning takes approved entries only when it names them', async () => {
  const { memory, found } = await newMemory();
  expect(await ok('POST', `${memory}/prune`, {})).toEqual({ deleted: 0 });
  expect(await refusal('POST', `${memory}/prune`, { origin: 'approved', too: 'es' })).toMatch(
    /^400 .*too is not a known/,
  );
  expect(await ok('POST', `${memory}/prune`, { origin: 'approved', to: 'es' })).toEqual({ deleted: 3 });
  expect(await found('')).toEqual(['カートを開く。']);
});

test.each([
  [spanish('Hi', ' '), 'target must have some text'],
  [spanish('Hi', 'Hola <1/>'), 'target must have each token'],
  [{ ...spanish('Hi', 'Hola'), to: 'Spanish' }, 'must be a locale'],
])('%j is refused, with all that came with it', async (entry, reason) => {
  const entries = [spanish('Fine', 'Bien'), entry];
  expect(await refusal('POST', '/projects/default/memory', { entries })).toMatch(new RegExp(`^400 .*${reason}`));
  expect((await ok('GET', '/projects/default/memory')).rows).toEqual([]);
});

test.each(['<1/>', '&'])('an entry or a correction that is a flood of %s is refused for its size', async (flood) => {
  const { memory } = await newMemory();
  const [{ _doc }] = (await ok('GET', memory)).rows;
  const text = `Hola ${flood.repeat(10_001)}`;
  const reason = /^400 .*must have at most 10,000 tokens/;
  expect(await refusal('POST', memory, { entries: [spanish(text, 'Hola')] })).toMatch(reason);
  expect(await refusal('PUT', `${memory}/${_doc}`, { target: text })).toMatch(reason);
});
