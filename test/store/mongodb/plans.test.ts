/** Uses the product through HTTP, and has MongoDB's profiler say how each query was run. */
import { MongoClient } from 'mongodb';
import { afterAll, expect, test } from 'vitest';
import { B, master } from '../../support/server.ts';
import { startTranslating } from '../../support/translating.ts';

const NODES = 2000;

const server = await startTranslating();
const { ok, create, createMaster, defineType, save } = server;
const client = new MongoClient(server.options.mongodb);
afterAll(() => client.close());
const database = client.db();

await defineType('my:item', { price: { type: 'number', indexed: true } });
for (let from = 0; from < NODES; from += 250) {
  const item = (_, at) => ({ _type: 'my:item', title: `Item rare${from + at}`, price: ((from + at) * 7919) % NODES });
  await create(Array.from({ length: 250 }, item), '');
}
const article = await createMaster({ title: 'Winter', _qname: 'my:winter' }, { locales: ['es', 'de'] });
const child = await create({ title: 'Child' }, '?parentFolderPath=/folder');
const later = { priority: 0, lane: '', state: 'WAITING', dueAt: Date.now() + 3_600_000, enqueuedAt: 0 };
const jobs = Array.from({ length: NODES }, (_, at) => ({ _id: `later ${at}`, revision: 'r', data: later }));
await database.collection('records.jobs').insertMany(jobs);

/** What the profiler recorded of the reads of records while `operation` ran. */
async function profile(operation) {
  await database.dropCollection('system.profile');
  await database.createCollection('system.profile', { capped: true, size: 20_000_000 });
  await database.command({ profile: 2 });
  await operation().finally(() => database.command({ profile: 0 }));
  const filter = { ns: /\.records\./, planSummary: { $exists: true }, 'command.pipeline.$group': { $exists: false } };
  return database.collection('system.profile').find(filter).toArray();
}

/** The reads that scanned a collection or read more than a small part of it, and the sorts that were done in memory. */
async function slowReads(operation) {
  const reads = await profile(operation);
  expect(reads.length).toBeGreaterThan(0);
  // Without a sort of its own a query is ordered by id, which may be done in memory for a few matches.
  const sortsInMemory = ({ hasSortStage, command }) => hasSortStage && Object.keys(command.sort ?? {}).length > 1;
  const isSlow = (read) =>
    read.planSummary === 'COLLSCAN' ||
    Math.max(read.keysExamined, read.docsExamined) > NODES / 10 ||
    sortsInMemory(read);
  return reads
    .filter(isSlow)
    .map(
      ({ command, planSummary, keysExamined }) =>
        `${planSummary}, ${keysExamined} keys: ${JSON.stringify([command.find, command.filter, command.sort])}`,
    );
}

const get = (path) => () => ok('GET', path);
const sorted = (sort, more = '') => get(`${B}/nodes?limit=25&sort=${JSON.stringify(sort)}${more}`);
const query =
  (filter, more = '') =>
  () =>
    ok('POST', `${B}/nodes/query?limit=25${more}`, filter);
const N = `${B}/nodes/${article._doc}`;
let edits = 0;

test.each([
  ['a page', get(`${B}/nodes?limit=25`)],
  ['the newest nodes', sorted({ '_system.modified_on.ms': -1 })],
  ['the newest nodes in a locale', sorted({ '_system.modified_on.ms': -1 }, '&locale=es')],
  ['the oldest nodes', sorted({ '_system.modified_on.ms': 1 })],
  ['the cheapest', sorted({ price: 1 })],
  ['the dearest of a type', query({ _type: 'my:item' }, '&sort={"price":-1}')],
  ['an indexed property', query({ price: 77 })],
  ['a rare type', query({ _type: 'd:type' })],
  ['a search', () => ok('POST', `${B}/nodes/search`, { search: 'rare777' })],
  ['a delivered list', get('/delivery/default/nodes?type=my:item&sort=-price&limit=25')],
  ['versions', get(`${N}/versions`)],
  ['associations', get(`${N}/associations`)],
  ['the status of translations', get(`${N}/i18n/status`)],
  ['a folder', get(`${B}/nodes/root/children`)],
  ['a tree', () => ok('POST', `${B}/nodes/root/tree`)],
  ['the trash', get(`${B}/trash`)],
  ['the backlog of jobs', get('/metrics')],
  ['a save, with the claim and run of its job', () => save(article, { title: `Edit ${edits++}` })],
  ['a deletion', async () => ok('DELETE', `${B}/nodes/${(await create(master({ title: 'Brief' })))._doc}`)],
  ['a path', get(`${B}/nodes/${child._doc}/path`)],
])('%s is read from indexes', async (_, operation) => {
  // The index for a sort is built at its first use.
  await expect.poll(() => slowReads(operation), { timeout: 15_000, interval: 300 }).toEqual([]);
});

test('a sort by a property that is not indexed shows as slow', async () => {
  expect(await slowReads(sorted({ title: 1 }))).toContainEqual(expect.stringContaining('data.node.title'));
});
