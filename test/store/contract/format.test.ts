import { expect, test } from 'vitest';
import { FORMAT_ID, FORMAT_VERSION, STORE_METADATA, upgrade } from '../../../src/store/format.ts';
import { openTestStore, testStoreOptions } from '../../support/store.ts';

const setFormat = (store, version) =>
  store.commit([{ op: 'put', collection: STORE_METADATA, id: FORMAT_ID, data: { version } }]);

test('a new store records its format, and a newer format is refused', async () => {
  const options = await testStoreOptions();
  const store = await openTestStore({ ...options, server: false });
  expect((await store.get(STORE_METADATA, FORMAT_ID)).data).toEqual({ version: FORMAT_VERSION });
  await setFormat(store, FORMAT_VERSION + 1);
  await expect(openTestStore(options)).rejects.toThrow(`has format ${FORMAT_VERSION + 1}`);
  await setFormat(store, FORMAT_VERSION);
  await (await openTestStore(options)).ping();
});

test('migrations run in order, and go on from the one that failed', async () => {
  const store = await openTestStore();
  await setFormat(store, 1);
  const ran = [];
  const step = (name) => async () => void ran.push(name);
  await expect(upgrade(store, [step('to 2'), () => Promise.reject(new Error('crash'))])).rejects.toThrow('crash');
  await upgrade(store, [step('to 2'), step('to 3'), step('to 4')]);
  expect(ran).toEqual(['to 2', 'to 3', 'to 4']);
  expect((await store.get(STORE_METADATA, FORMAT_ID)).data).toEqual({ version: 4 });
});
