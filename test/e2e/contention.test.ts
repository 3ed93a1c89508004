import { expect, onTestFinished, test, vi } from 'vitest';
import { Transaction } from '../../src/store/transaction.ts';
import { graphOf, N } from '../support/graph.ts';
import { B, startServer } from '../support/server.ts';

const server = await startServer();
const { ok, call } = server;
const { exists } = graphOf(server);
const put = (folder, title) => server.create({ title }, `?parentFolderPath=${folder}`);

/** A folder with enough children to count as busy. */
async function busyFolder(path) {
  for (let at = 0; at < 10; at++) await put(path, `First ${at}`);
  return ok('GET', N('root', `?path=${path}`));
}

/** Calls `around(transaction, commit)` in place of each commit. */
function interceptCommits(around) {
  const { commit } = Transaction.prototype;
  const spy = vi.spyOn(Transaction.prototype, 'commit').mockImplementation(function (...args) {
    return around(this, () => commit.apply(this, args));
  });
  onTestFinished(() => spy.mockRestore());
}

test('concurrent creates in one folder write no record in common, and none is retried', async () => {
  const folder = await busyFolder('/busy');
  const [written, results] = [[], []];
  interceptCommits(async (transaction, commit) => {
    for (const name of ['nodes', 'associated', 'folder-entries', 'folder-names', 'reader-marks', 'dictionaries'])
      written.push(...[...transaction.written({ name }).keys()].map((id) => `${name}/${id}`));
    results.push(await commit());
    return results.at(-1);
  });
  await Promise.all(Array.from({ length: 8 }, (_, at) => put('/busy', `Child ${at}`)));
  expect(results).toEqual(Array(8).fill(true));
  expect(written).toEqual([...new Set(written)]);
  expect((await ok('GET', N(folder, '/children'))).total_rows).toBe(18);
});

test('a child that arrives while its busy folder is being deleted goes with it', async () => {
  const folder = await busyFolder('/doomed');
  let late = null;
  interceptCommits(async (transaction, commit) => {
    if (!late && transaction.written({ name: 'trash' }).size > 0) late = await put('/doomed', 'Late');
    return commit();
  });
  expect((await call('DELETE', `${B}/nodes/${folder._doc}`)).status).toBe(200);
  expect([await exists(folder), await exists(late)]).toEqual([false, false]);
});
