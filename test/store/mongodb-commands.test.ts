/** Pins how many commands each operation sends, as each is a round trip. docs/internals/stores.md lists these figures. */
import { afterAll, expect, test } from 'vitest';
import { B, master, startServer } from '../support/server.ts';
import { startGoogle } from '../support/services/google.ts';
import { testFolder, testStandIn } from '../support/store.ts';

const [standIn, google] = [await testStandIn(), await startGoogle()];
afterAll(() => google.stop());
const { ok, create, read, defineType } = await startServer({ data: testFolder(), mongodb: standIn.url });
await ok('POST', '/descriptors', google.descriptor('mt'));
await defineType('my:note', { title: { type: 'string' } });

let sent = [];
standIn.intercept = (_name, proceed, command) => {
  // The worker polls whether or not anything happens.
  if (!(command.find === 'records.jobs' && command.sort)) sent.push(command);
  return proceed();
};

/** Looks into the stand-in, because to ask the server would send commands. */
function jobsEnded() {
  const jobs = () => [...(standIn.tables.get('dragoman.records.jobs')?.versions.values() ?? [])];
  const isBusy = (versions) => ['WAITING', 'RUNNING'].includes(versions.at(-1).document?.data.state);
  return expect.poll(() => jobs().some(isBusy)).toBe(false);
}

async function commandsOf(operation) {
  await jobsEnded();
  sent = [];
  await operation();
  await jobsEnded();
  return sent;
}

/** The commands of the transactions that write nodes. Others, as for the usage of earlier tests, run on a timer. */
function inNodeTransactions(commands) {
  const idOf = ({ lsid, txnNumber }) => JSON.stringify([lsid, String(txnNumber)]);
  const inAny = commands.filter((it) => it.autocommit === false);
  const ids = new Set(inAny.filter((it) => it.nsInfo?.some(({ ns }) => ns.endsWith('.nodes'))).map(idOf));
  return inAny.filter((it) => ids.has(idOf(it)));
}

let titles = 0;
const title = () => `Title number ${titles++}`;
const plain = () => create({ title: title() }, '');
const translated = (locales = ['es', 'de', 'fr']) => create(master({ title: title() }, { locales }), '');
const inFolder = (path) => create({ title: title() }, `?parentFolderPath=${path}`);

test.each([
  ['a localized read', 2, translated, (node) => read(node, 'es')],
  ['a create', 4, () => {}, plain],
  ['an update', 7, plain, (node) => ok('PUT', `${B}/nodes/${node._doc}`, { title: title() })],
  // One locale, because whether several share a commit depends on when their answers arrive.
  ['a create with one translation', 46, () => {}, () => translated(['es'])],
])('%s sends at most %i commands', async (_, limit, prepare, operation) => {
  // The least of a few, as a first use creates collections, and a slow run renews its lease.
  const counts = [];
  for (let round = 0; round < 4; round++) {
    const node = await prepare();
    counts.push((await commandsOf(() => operation(node))).length);
  }
  expect(Math.min(...counts)).toBeLessThanOrEqual(limit);
});

test('the request that deletes a master with three translations sends at most 30 commands', async () => {
  const counts = [];
  for (let round = 0; round < 3; round++) {
    const node = await translated();
    const commands = await commandsOf(() => ok('DELETE', `${B}/nodes/${node._doc}`));
    // Its jobs follow its commit.
    counts.push(commands.findIndex((it) => it.bulkWrite && it.nsInfo.some(({ ns }) => ns.endsWith('.trash'))) + 2);
  }
  expect(Math.min(...counts)).toBeGreaterThan(2);
  expect(Math.min(...counts)).toBeLessThanOrEqual(30);
});

test('concurrent creates in one folder abort no transaction, and its deletion is a transaction of two commands', async () => {
  for (let at = 0; at < 20; at++) await inFolder('/a/b');
  const creates = await commandsOf(() => Promise.all(Array.from({ length: 32 }, () => inFolder('/a/b'))));
  expect(creates.filter((it) => it.abortTransaction)).toEqual([]);
  expect(inNodeTransactions(creates).filter((it) => it.commitTransaction)).toHaveLength(32);

  const folder = await ok('GET', `${B}/nodes/root?path=/a/b`);
  const deletion = await commandsOf(() => ok('DELETE', `${B}/nodes/${folder._doc}`));
  expect(inNodeTransactions(deletion).map((it) => Object.keys(it)[0])).toEqual(['bulkWrite', 'commitTransaction']);
});
