import pg from 'pg';
import { expect, inject, test, vi } from 'vitest';
import { JOBS } from '../../../src/jobs/job.ts';
import { NODES } from '../../../src/repository/records.ts';
import { runSql } from '../../support/postgres/server.js';
import { openTestStore, testSchema } from '../../support/store.ts';

const RECORDS = Number(process.env.PLAN_RECORDS ?? 20_000);
const BATCH = 5000;
const nodes = { ...NODES, lookups: [...NODES.lookups, 'node.price', 'node.tags'] };

const { url, schema } = await testSchema();
const store = await openTestStore({ postgres: url });
const nodeAt = (at) => ({
  branch: 'b',
  kind: 'node',
  labels: at % 2 ? ['translation', 'serves:es'] : ['yields:es'],
  words: ['common', `rare${at}`],
  node: {
    _type: at % 2000 ? 'common' : 'rare',
    _system: { modified_on: { ms: at } },
    price: (at * 7919) % RECORDS,
    tags: ['all', `tag${at}`],
  },
});
const jobAt = (at) => ({ priority: 0, lane: '', state: 'FINISHED', ...(at % 100 === 0 && { dueAt: at }) });
for (const [collection, dataAt] of [
  [nodes, nodeAt],
  [JOBS, jobAt],
])
  for (let start = 0; start < RECORDS; start += BATCH) {
    const numbers = Array.from({ length: BATCH }, (_, at) => start + at);
    await store.commit(numbers.map((at) => ({ op: 'put', collection, id: `${at}`, data: dataAt(at) })));
  }
for (const name of ['nodes', 'jobs']) await runSql(inject('postgresUrl'), `VACUUM ANALYZE ${schema}."records:${name}"`);

/** How many rows the server reads from the table for a query, by `EXPLAIN ANALYZE` of the statement that was sent. */
async function rowsRead(collection, query) {
  const sent = vi.spyOn(pg.Client.prototype, 'query');
  const found = await store.query(collection, { ...query, limit: 25 });
  const select = sent.mock.calls.at(-1)[0].text.split(';\n').at(-1);
  sent.mockRestore();
  expect(found.length).toBeGreaterThan(0);
  const [result] = await runSql(inject('postgresUrl'), `EXPLAIN (ANALYZE, FORMAT JSON) ${select}`);
  const count = (plan) =>
    plan['Relation Name']
      ? plan['Actual Rows'] + (plan['Rows Removed by Filter'] ?? 0) + (plan['Rows Removed by Index Recheck'] ?? 0)
      : (plan.Plans ?? []).reduce((sum, child) => sum + count(child), 0);
  return count(result['QUERY PLAN'][0].Plan);
}

const localized = { labels: { $ne: 'yields:es' }, $or: [{ labels: { $ne: 'translation' } }, { labels: 'serves:es' }] };

test.each([
  ['a localized page', { 'node._type': 'common', ...localized }],
  ['a rare type', { 'node._type': 'rare' }],
  ['a property', { 'node.price': 77 }],
  ['one of several values', { 'node.tags': 'tag777' }],
  ['a range', { 'node.price': { $gte: 9000, $lt: 9010 } }],
  ['a rare word', { words: 'rare777' }],
  ['a rare and a common word', { words: { $all: ['common', 'rare777'] } }],
  ['the start of a word', { words: { $regex: '^rare777' } }],
  ['a word or the start of one', { $or: [{ words: 'rare1' }, { words: { $regex: '^rare777' } }] }],
  ['the cheapest', localized, { 'node.price': 1 }],
  ['the dearest', localized, { 'node.price': -1 }],
  ['the oldest', localized, { 'node._system.modified_on.ms': 1 }],
  ['the newest', localized, { 'node._system.modified_on.ms': -1 }],
])('%s is found by reading under 1% of the nodes', async (...[, filter, sort]) => {
  expect(await rowsRead(nodes, { filter: { branch: 'b', kind: 'node', ...filter }, sort })).toBeLessThan(RECORDS / 100);
});

test('due jobs are found without reading the finished ones', async () => {
  const filter = { priority: 0, dueAt: { $lte: RECORDS }, lane: { $nin: ['mt'] } };
  expect(await rowsRead(JOBS, { filter, sort: { dueAt: 1 } })).toBeLessThanOrEqual(RECORDS / 100);
});
