import { expect, test } from 'vitest';
import { tryCommit } from '../../../src/store/transaction.ts';
import { openTestStore, testStoreOptions } from '../../support/store.ts';

const things = { name: 'things' };
const put = (id, expect?) => ({ op: 'put', collection: things, id, data: {}, expect });
const check = (id, expect) => ({ op: 'check', collection: things, id, expect });

const options = await testStoreOptions();
const [one, other] = [await openTestStore(options), await openTestStore({ ...options, server: false })];

/** A store may treat a record differently once it has been checked often. */
async function checkOften(store, write) {
  for (let at = 0; at < 10; at++) await store.commit([write]);
}

test.each(['present', 'absent'])('a popular record that is %s is still checked, by any server', async (id) => {
  const revision = id === 'present' ? await one.commit([put(id)]) : null;
  await checkOften(one, check(id, revision));
  await other.commit([put(id)]);
  expect(await tryCommit(one, [check(id, revision), put(`${id} result`)])).toBe(false);
  expect(await one.get(things, `${id} result`)).toBeUndefined();
});

test('a popular record that came and went is absent again', async () => {
  await checkOften(one, check('brief', null));
  await other.commit([put('brief')]);
  await other.commit([{ op: 'delete', collection: things, id: 'brief' }]);
  expect(await tryCommit(one, [check('brief', null), put('brief result')])).toBe(true);
});

test.each([0, 1, 2, 3, 4, 5])('of two commits that each check what the other writes, one fails (%i)', async (round) => {
  const [a, b] = [`a${round}`, `b${round}`];
  const revision = round % 2 ? await one.commit([put(a), put(b)]) : null;
  if (round >= 2) await checkOften(one, check(a, revision));
  if (round >= 4) await checkOften(other, check(b, revision));
  const results = await Promise.all([
    tryCommit(one, [check(a, revision), put(b)]),
    tryCommit(other, [check(b, revision), put(a)]),
  ]);
  expect(results.sort()).toEqual([false, true]);
});
