import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { runCommand, storeArgs } from '../support/command.ts';
import { client, master, startServer } from '../support/server.ts';
import { startGoogle } from '../support/services/google.ts';
import { testFolder, testStandIn } from '../support/store.ts';

const google = await startGoogle();
afterAll(google.stop);

const origin = await startServer({ secretKey: undefined });
const { data } = origin.options;
await origin.ok('POST', '/descriptors', google.descriptor('mt'));
const done = await origin.create(master({ title: 'Winter is Coming' }));
google.hold();
const pending = await origin.create(master({ title: 'Still on its way' }), '');

const archive = join(testFolder(), 'backup.gz');
const exported = await runCommand(['export', archive, '--data', data]);
google.release();
await origin.dragoman.close();

const importInto = (store, file = archive) => runCommand(['import', file, ...storeArgs(store)]);

test('an export beside a running server shows progress, and says to keep the key', () => {
  expect(exported).toMatchObject({ code: 0, stderr: expect.stringMatching(/^Exporting: \d+/) });
  expect(exported.stdout).toMatch(/^Exported \d+ records.*\n.*secret\.key/);
});

test('moving to MongoDB with the same data folder loses nothing', async () => {
  const store = { data, mongodb: (await testStandIn()).url };
  const { code, stdout, stderr } = await importInto(store);
  expect(code).toBe(0);
  expect(stderr).toMatch(/Importing: (\d+)\/\1\n$/);
  expect(stdout).not.toContain('secret key');
  const { url } = await startServer({ ...store, secretKey: undefined });
  const moved = client(url, readFileSync(join(data, 'admin.token'), 'utf8').trim());
  await expect.poll(() => moved.read(pending, 'es')).toMatchObject({ title: 'STILL ON ITS WAY' });
  google.reset();
  const again = await moved.create(master({ title: done.title }));
  expect([(await moved.read(again, 'es')).title, google.sent]).toEqual(['WINTER IS COMING', []]);
});

test('on another machine, it says how to sign in and which key is missing', async () => {
  const store = { data: testFolder() };
  expect((await importInto(store)).stdout).toMatch(/reset-admin.*\nThe secrets of mt need the secret key/);
  await runCommand(['user', 'reset-admin', ...storeArgs(store)]);
  copyFileSync(join(data, 'secret.key'), join(store.data, 'secret.key'));
  const { url } = await startServer({ ...store, secretKey: undefined });
  const restored = client(url, readFileSync(join(store.data, 'admin.token'), 'utf8').trim());
  await expect.poll(() => restored.read(pending, 'es')).toMatchObject({ title: 'STILL ON ITS WAY' });
});

test('a cut-off archive, a store that is in use and one that never was are refused', async () => {
  const [cut, empty] = [`${archive}.cut`, testFolder()];
  writeFileSync(cut, readFileSync(archive).subarray(0, -20));
  const refused = (message) => ({ code: 1, stderr: expect.stringContaining(message) });
  expect(await importInto({ data: empty }, cut)).toMatchObject(refused('is damaged'));
  expect(await importInto({ data })).toMatchObject(refused('already holds data'));
  expect(await runCommand(['export', cut, '--data', empty])).toMatchObject(refused('no Dragoman data'));
});
