import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROGRESS } from '../../features/auto-translate/records.ts';
import { importArchive } from '../../src/store/archive/import.ts';
import { fixtureProvider } from '../support/format-provider.ts';
import { B, startServer } from '../support/server.ts';
import { openTestStore, testStoreOptions } from '../support/store.ts';
import { content } from '../support/translating.ts';

/** Written by the first release: a master `old:NAME` for each state that a hand edit could be in. It never changes. */
const ARCHIVE = join(import.meta.dirname, '../../fixtures/format-1-edits/backup.dragoman');
const DELETED = { id: '6b2d3d7e85080d809df3', changeset: '1:4366fcabac2f' };

const options = await testStoreOptions();
const store = await openTestStore({ ...options, server: false });
await importArchive(store, ARCHIVE);
const start = () => startServer({ ...options, providers: { fixture: fixtureProvider() } });
let server = await start();

const old = (name) => ({ _doc: `old:${name}` });
const i18n = (name, rest = '') => `${B}/nodes/old:${name}/i18n${rest}?locale=es&wait=true`;
const draft = async (name) => content(await server.ok('GET', i18n(name)));
const save = (name, change) => server.save(old(name), change);
const status = async (name) => (await server.status(old(name)))[0];

test('an edit is known sentence by sentence, and outlasts a change beside it', async () => {
  expect((await server.ok('GET', i18n('edited', '/segments'))).rows).toMatchObject([
    { target: 'Horneamos pan.', writtenBy: 'person', editor: 'admin' },
    { target: 'WE OPEN AT NINE.', writtenBy: 'machine' },
  ]);
  await save('edited', { body: 'We bake bread. We open at ten.' });
  expect((await draft('edited')).body).toBe('Horneamos pan. WE OPEN AT TEN.');
});

test('a server that stops with some records upgraded and some not starts again on both', async () => {
  await server.dragoman.close();
  const records = await store.query(PROGRESS, { filter: {} });
  expect(new Set(records.map(({ data }) => `${'notes' in data} ${'fields' in data}`))).toEqual(
    new Set(['true false', 'false true']),
  );
  server = await start();
  await save('edited', { body: 'We open at six. We bake bread.' });
  expect((await draft('edited')).body).toBe('WE OPEN AT SIX. Horneamos pan.');
});

test("a translator's order of rows and items holds", async () => {
  await save('sorted', (it) => Object.assign(it, { body: it.body.replace('>5<', '>9<'), tags: ['Ant', 'Bee', 'Cat'] }));
  expect(await draft('sorted')).toEqual({
    body: '<table><tr><td>SUGAR</td><td>9</td></tr><tr><td>Leche</td><td>2</td></tr></table>',
    tags: ['BEE', 'CAT', 'Mío', 'ANT'],
  });
});

test('locks hold, and an old suggestion can be accepted with the wording in it', async () => {
  expect(await status('stale')).toMatchObject({
    state: 'stale',
    problems: [{ suggestion: 'Primera parte.\n\nNEW END.' }],
  });
  await server.ok('POST', i18n('stale', '/accept'), { path: 'body' });
  await save('stale', { title: 'New name', body: 'First part. More of it.\n\nNew end.' });
  await server.ok('POST', i18n('stale', '/accept'), { path: 'body' });
  expect(await draft('stale')).toEqual({ title: 'Nombre', body: 'Primera parte. MORE OF IT.\n\nNEW END.' });
});

test('an approved copy keeps its text and its locks, and its draft stays hidden', async () => {
  await save('reviewed', { price: 2, size: 3 });
  expect(content(await server.read(old('reviewed'), 'es'))).toEqual({
    title: 'Sombrero',
    price: 1,
    note: 'SOFT BRIM',
    size: 3,
  });
  expect((await draft('reviewed')).note).toBe('Borrador');
});

test('a confirmed array finds its items again', async () => {
  await server.ok('POST', i18n('confirmed', '/unlock'), { path: 'list' });
  expect((await draft('confirmed')).list).toEqual([
    { id: 2, t: 'Platos' },
    { id: 3, t: 'FORKS' },
  ]);
});

test('an edit made while the feature was off answers the source of that time', async () => {
  await save('off', (it) => Object.assign(it._features['f:auto-translate'], { enabled: true }));
  expect([await draft('off'), await status('off')]).toMatchObject([
    { title: 'Título posterior' },
    { state: 'current' },
  ]);
});

test('restored text is still stale', async () => {
  await save('restored', { price: 1 });
  expect([await draft('restored'), await status('restored')]).toMatchObject([
    { title: 'Palabras' },
    { state: 'stale' },
  ]);
});

test('an edit that was waiting for a service is merged once that works', async () => {
  await save('waiting', {});
  expect((await draft('waiting')).body).toBe('Trae botas.\n\nPATHS ARE WET.');
});

test('a deleted master comes back with its edits', async () => {
  await server.ok('POST', `${B}/nodes/${DELETED.id}/versions/${DELETED.changeset}/restore?wait=true`);
  await save('deleted', { body: 'Come in. Stand up.' });
  expect((await draft('deleted')).body).toBe('Entra. STAND UP.');
});
