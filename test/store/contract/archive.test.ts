import { hash, randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { gunzipSync, gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { exportArchive } from '../../../src/store/archive/export.ts';
import { importArchive } from '../../../src/store/archive/import.ts';
import type { Store } from '../../../src/store/store.ts';
import { openTestStore, testFolder, testStoreOptions } from '../../support/store.ts';

const early = { name: 'early', lookups: ['tag'] };
const late = { name: 'late' };
const newFile = () => join(testFolder(), 'backup.gz');

async function filledStore() {
  const store = await openTestStore();
  const put = (collection, id, data) => ({ op: 'put', collection, id, data });
  await store.commit(Array.from({ length: 600 }, (_, at) => put(early, `${at}`, { tag: at })));
  await store.commit([put(late, 'a\0\ud800', { 'a.b': 'line\nand\u2028line \udc00', $ref: '#' })]);
  await store.blobs.write('photo', Readable.from([randomBytes(700_000)]));
  await store.blobs.write('empty', Readable.from([]));
  return store;
}

async function contentOf(store, afterFirst = async () => {}) {
  const content = {};
  for await (const item of store.snapshot()) {
    if (Object.keys(content).length === 0) await afterFirst();
    const value = item.kind === 'blob' ? hash('sha1', await buffer(Readable.from(item.bytes))) : item.data;
    content[`${item.collection ?? 'blob'}/${item.id}`] = value;
  }
  return content;
}

let source: Store;
let archive: string;
beforeAll(async () => {
  source = await filledStore();
  archive = newFile();
  await exportArchive(source, archive);
});

test('everything survives the way to the embedded store and back', async () => {
  const embedded = await openTestStore({ data: testFolder() });
  expect(await importArchive(embedded, archive)).toMatchObject({ records: 601, blobs: 2 });
  const [second, target, phases] = [newFile(), await openTestStore(), new Map()];
  const onProgress = ({ phase, records, total }) => phases.set(phase, [records, total?.records]);
  await exportArchive(embedded, second, { onProgress });
  await importArchive(target, second, { onProgress });
  expect(await contentOf(target)).toEqual(await contentOf(source));
  expect(await target.count(early, { tag: 7 })).toBe(1);
  expect(Object.fromEntries(phases)).toEqual({
    export: [601, undefined],
    verify: [601, undefined],
    import: [601, 601],
  });
  expect(statSync(second).mode & 0o777).toBe(0o600);
});

test('a snapshot shows nothing of what is written while it is read', async () => {
  const store = await filledStore();
  const before = await contentOf(store);
  const during = await contentOf(store, async () => {
    await store.commit([
      { op: 'delete', collection: early, id: '300' },
      { op: 'put', collection: late, id: 'new', data: {} },
    ]);
    await store.blobs.delete('photo');
  });
  expect(during).toEqual(before);
  expect(await contentOf(store)).not.toEqual(before);
});

const edited = (edit) => (bytes) => gzipSync(edit(String(gunzipSync(bytes))));
test.each([
  ['cut off', (bytes) => bytes.subarray(0, bytes.length / 2), 'damaged'],
  ['short of its last byte', (bytes) => bytes.subarray(0, -1), 'damaged'],
  ['changed in one bit', (bytes) => bytes.map((byte, at) => (at === 400_000 ? byte ^ 1 : byte)), 'damaged'],
  ['empty', () => '', 'damaged'],
  ['something else', () => gzipSync('{"title":"Hello"}\n'), 'no Dragoman archive'],
  ['without its end', edited((text) => text.slice(0, text.indexOf('{"kind":"end"'))), 'end is missing'],
  ['without one record', edited((text) => text.replace(/\n.*/, '')), 'entries are missing'],
  ['of a newer format', edited((text) => text.replace(/"format":\d+/, '"format":99')), 'has format 99'],
])('an archive that is %s is refused before anything changes', async (_, damage, message) => {
  const [store, file] = [await openTestStore(), newFile()];
  const before = await contentOf(store);
  writeFileSync(file, damage(readFileSync(archive)));
  await expect(importArchive(store, file)).rejects.toMatchObject({
    code: 'invalid',
    message: expect.stringContaining(message),
  });
  expect(await contentOf(store)).toEqual(before);
});

test('a missing file, and a store that holds data, are refused', async () => {
  await expect(importArchive(await openTestStore(), newFile())).rejects.toThrow('cannot be read');
  await expect(importArchive(source, archive)).rejects.toThrow('already holds data');
  await expect(exportArchive(source, join(newFile(), 'below'))).rejects.toThrow('Cannot write the archive');
});

const stopAtBlob = ({ phase, blobs }) => {
  if (phase !== 'verify' && blobs === 2) throw new Error('Stopped');
};

test('a store whose import was interrupted serves nothing, and the next import starts afresh', async () => {
  const options = await testStoreOptions();
  const store = await openTestStore({ ...options, server: false });
  await expect(importArchive(store, archive, { onProgress: stopAtBlob })).rejects.toThrow('Stopped');
  expect(await store.count(early, {})).toBeGreaterThan(0);
  await expect(openTestStore(options)).rejects.toThrow('has not finished');
  await expect(exportArchive(store, newFile())).rejects.toThrow('has not finished');

  const [other, file] = [await openTestStore(), newFile()];
  await other.commit([{ op: 'put', collection: late, id: 'only', data: {} }]);
  await exportArchive(other, file);
  await importArchive(store, file);
  expect(await contentOf(await openTestStore(options))).toEqual(await contentOf(other));
});

test('an export that fails leaves the earlier archive as it was', async () => {
  const file = newFile();
  writeFileSync(file, 'earlier');
  await expect(exportArchive(source, file, { onProgress: stopAtBlob })).rejects.toThrow('Stopped');
  expect(readdirSync(dirname(file))).toEqual(['backup.gz']);
  expect(readFileSync(file, 'utf8')).toBe('earlier');
});
