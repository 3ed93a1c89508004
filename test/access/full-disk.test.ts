import { expect, test, vi } from 'vitest';
import { ACCESS_COLLECTIONS } from '../../src/access/records.ts';
import { Sessions } from '../../src/access/sessions.ts';
import { Users } from '../../src/access/users.ts';
import { DragomanError } from '../../src/base/errors.ts';
import { Vault } from '../../src/services/descriptors/vault.ts';
import '../support/server.ts';
import { openTestStore } from '../support/store.ts';

const [PASSWORD, ADDRESS] = ['correct horse', '192.0.2.1'];
const vault = new Vault('key');

/** `other` is as another server, or this one after a restart. */
async function setUp() {
  const store = await openTestStore();
  await store.prepare(ACCESS_COLLECTIONS);
  const users = new Users(store);
  await users.create({ name: 'ana', role: 'reader', password: PASSWORD });
  const [sessions, other] = [1, 2].map(() => new Sessions(store, vault, undefined));
  const fill = () => vi.spyOn(store, 'commit').mockRejectedValue(new DragomanError('unavailable', 'full'));
  return {
    store,
    users,
    sessions,
    other,
    fill,
    signIn: (password = PASSWORD) => sessions.signIn('ana', password, ADDRESS),
  };
}

test('tokens that are given on a full disk work everywhere, until their session ends', async () => {
  const { store, sessions, other, fill, signIn } = await setUp();
  const stored = await signIn();
  const disk = fill();
  const sealed = await signIn();
  const refreshed = await Promise.all([stored, sealed].map(({ refresh_token }) => other.refresh(refresh_token)));
  await expect(sessions.signOut(sealed.access_token)).rejects.toMatchObject({ code: 'unavailable' });
  disk.mockRestore();
  const grants = [stored, refreshed[0], sealed, refreshed[1], await other.refresh(sealed.refresh_token)];
  const valid = () => Promise.all(grants.map(async ({ access_token }) => !!(await other.authenticate(access_token))));
  expect(await valid()).toEqual([true, true, true, true, true]);
  expect(await other.authenticate(sealed.refresh_token)).toBeUndefined();
  expect(await new Sessions(store, new Vault('another'), undefined).authenticate(sealed.access_token)).toBeUndefined();

  await sessions.signOut(stored.access_token);
  expect(await valid()).toEqual([false, false, true, true, true]);
  await sessions.signOut(sealed.access_token);
  expect(await valid()).toEqual([false, false, false, false, false]);
  for (const token of [stored.refresh_token, sealed.refresh_token, `${sealed.refresh_token}=`])
    await expect(other.refresh(token)).rejects.toMatchObject({ code: 'unauthorized' });
});

test('a new password ends them too', async () => {
  const { users, sessions, fill, signIn } = await setUp();
  const disk = fill();
  const { access_token } = await signIn();
  disk.mockRestore();
  await users.update('ana', { password: 'another horse' });
  expect(await sessions.authenticate(access_token)).toBeUndefined();
});

test('guesses are still counted on a full disk, together with those from before', async () => {
  const { fill, signIn } = await setUp();
  for (let guess = 0; guess < 10; guess++) {
    if (guess === 4) fill();
    await expect(signIn('wrong')).rejects.toMatchObject({ code: 'unauthorized' });
  }
  await expect(signIn()).rejects.toMatchObject({ code: 'rate-limited' });
});
