import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { importArchive } from '../../src/store/archive/import.ts';
import { fixtureProvider } from '../support/format-provider.ts';
import { B, client, startServer } from '../support/server.ts';
import { openTestStore, testFolder, testStoreOptions } from '../support/store.ts';

/** Written by the first release. These files never change: a later format adds a folder beside them. */
const FIXTURE = join(import.meta.dirname, '../../fixtures/format-1');
const { token, replies } = JSON.parse(readFileSync(join(FIXTURE, 'expected.json'), 'utf8'));

async function fromFolder() {
  const data = testFolder();
  cpSync(join(FIXTURE, 'data'), data, { recursive: true });
  return { data };
}

async function fromArchive() {
  const options = await testStoreOptions();
  await importArchive(await openTestStore({ ...options, server: false }), join(FIXTURE, 'backup.dragoman'));
  return options;
}

test.each([
  ['data folder', fromFolder],
  ['archive', fromArchive],
])('the %s of format 1 opens whole, and goes on where it left off', async (_, open) => {
  const sent = [];
  const server = await startServer({ ...(await open()), providers: { fixture: fixtureProvider(sent) } });
  const { ok, call, read, save, status } = server;
  const [page, waiting] = [{ _doc: 'site:page' }, { _doc: 'site:waiting' }];
  await expect.poll(async () => (await read(waiting, 'es')).title).toBe('SAVED AT THE LAST MOMENT');
  for (const [method, path, body, reply] of replies)
    expect(await ok(method, path, body ?? undefined), path).toMatchObject(reply);

  expect((await call('GET', `${B}/nodes/site:page/attachments/notes?locale=es`)).text).toBe('Attached notes');
  expect((await client(server.url, token).ok('GET', '/auth/info')).user).toMatchObject({ role: 'reader' });
  await ok('POST', '/oauth/token', { grant_type: 'password', username: 'translator', password: 'fixture-password' });

  await save(page, { title: 'Third title', body: '<p>First part.</p><p>Second part. Added part.</p>' });
  expect(sent.sort()).toEqual(['Added part.', 'Saved at the last moment', 'Third title']);
  expect(await read(page, 'es')).toMatchObject({
    title: 'Título',
    body: '<p>Primera parte.</p><p>SECOND PART. ADDED PART.</p>',
  });
  expect(await status(page)).toMatchObject([
    { state: 'stale', problems: [{ oldSource: 'First title', suggestion: 'THIRD TITLE' }] },
  ]);
});
