import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { Transaction } from '../../../src/store/transaction.ts';
import { openTestStore, testStoreOptions } from '../../support/store.ts';

const things = { name: 'things', indexes: [['size']], lookups: ['tags'], words: ['words'] };
const others = { name: 'other-things' };
const put = (id, data, expect?) => ({ op: 'put', collection: things, id, data, expect });
const check = (id, expect) => ({ op: 'check', collection: things, id, expect });
const remove = (id, expect?) => ({ op: 'delete', collection: things, id, expect });
const idsOf = async (store, filter, collection = things) =>
  (await store.query(collection, { filter })).map(({ id }) => id);

/** A server's store, and a command's beside it. */
async function openTwo() {
  const options = await testStoreOptions();
  return [await openTestStore(options), await openTestStore({ ...options, server: false })];
}

test('a record is read back under the revision of its commit, and no revision comes twice', async () => {
  const store = await openTestStore();
  const first = await store.commit([put('a', { size: 1 }), put('b', { size: 2 })]);
  expect(await store.getMany(things, ['b', 'none', 'a', 'b'])).toEqual([
    { id: 'b', revision: first, data: { size: 2 } },
    undefined,
    { id: 'a', revision: first, data: { size: 1 } },
    { id: 'b', revision: first, data: { size: 2 } },
  ]);
  await store.commit([remove('a', first)]);
  expect(await store.get(things, 'a')).toBeUndefined();
  expect(await store.commit([put('a', { size: 1 }, null)])).not.toBe(first);
  expect(await store.get(others, 'a')).toBeUndefined();
});

test('any JSON comes back as it went in, under any id', async () => {
  const store = await openTestStore();
  const texts = [
    '',
    'a',
    'a\0',
    'a\0b',
    '\x010000',
    '\ud800',
    '\udc00',
    '\ufffd',
    '\uffffd800',
    '%002e',
    'a.b',
    '$ref',
  ];
  const deep = JSON.parse(`${'{"a":'.repeat(70)}1${'}'.repeat(70)}`);
  const data = {
    keys: Object.fromEntries([...texts, '_bsontype', '__proto__', 'toJSON'].map((text) => [text, text])),
    reference: { $ref: 'things', $id: 'a' },
    values: [null, [], {}, [[1]], 0.1, -1e300, 2 ** 53, true],
    deep,
  };
  await store.commit(texts.map((id) => put(id, { ...data, id })));
  for (const id of texts) {
    expect(JSON.stringify((await store.get(things, id)).data)).toBe(JSON.stringify({ ...data, id }));
    expect(await idsOf(store, { id })).toEqual([id]);
  }
  expect(await store.count(things, { 'reference.$ref': 'things' })).toBe(texts.length);
});

test('a record of 8 MB is stored', async () => {
  const store = await openTestStore();
  await store.commit([put('a', { text: 'é'.repeat(4 << 20) })]);
  expect((await store.get(things, 'a')).data.text).toHaveLength(4 << 20);
});

test.each([
  ['a put over another revision', put('a', {}, 'stale')],
  ['a put that expects no record', put('a', {}, null)],
  ['a put over a record that is gone', put('none', {}, 'stale')],
  ['a delete of another revision', remove('a', 'stale')],
  ['a check of another revision', check('a', 'stale')],
  ['a check that expects no record', check('a', null)],
])('%s fails its whole commit, and no other', async (_, write) => {
  const store = await openTestStore();
  const revision = await store.commit([put('a', { size: 1 })]);
  const results = await Promise.allSettled([
    store.commit([put('before', {})]),
    store.commit([{ ...put('lost', {}), collection: others }, put('lost', {}), write]),
    store.commit([put('after', {})]),
  ]);
  expect(results.map(({ reason }) => reason?.code)).toEqual([undefined, 'conflict', undefined]);
  expect(await idsOf(store, {})).toEqual(['a', 'after', 'before']);
  expect(await idsOf(store, {}, others)).toEqual([]);
  expect(await store.get(things, 'a')).toEqual({ id: 'a', revision, data: { size: 1 } });
});

test('a check changes nothing, however often it is made', async () => {
  const store = await openTestStore();
  const revision = await store.commit([put('a', { size: 1 })]);
  await Promise.all(Array.from({ length: 12 }, () => store.commit([check('a', revision), check('none', null)])));
  expect(await store.query(things, {})).toEqual([{ id: 'a', revision, data: { size: 1 } }]);
});

test('of several writers that expect one revision, one wins', async () => {
  const stores = await openTwo();
  for (const revision of [await stores[0].commit([put('a', {})]), null]) {
    const id = revision ? 'a' : 'new';
    const results = await Promise.allSettled([0, 1, 0, 1].map((at) => stores[at].commit([put(id, { at }, revision)])));
    expect(results.map(({ reason }) => reason?.code ?? 'won').sort()).toEqual([
      'conflict',
      'conflict',
      'conflict',
      'won',
    ]);
  }
});

test.each([
  ['absent', undefined],
  ['new', 0],
  ['often checked', 8],
])('two commits that each check what the other writes never both succeed: %s records', async (_, checks) => {
  const [one, two] = await openTwo();
  for (let round = 0; round < 5; round++) {
    const [x, y] = [`x${round}`, `y${round}`];
    const revision = checks === undefined ? null : await one.commit([put(x, {}), put(y, {})]);
    for (let done = 0; done < (checks ?? 1); done++) await two.commit([check(x, revision), check(y, revision)]);
    const results = await Promise.allSettled([
      one.commit([check(x, revision), put(y, {})]),
      two.commit([check(y, revision), put(x, {})]),
    ]);
    expect(results.map(({ reason }) => reason?.code ?? 'won').sort()).toEqual(['conflict', 'won']);
  }
});

test('what one handle writes, the other sees at its next call', async () => {
  const [server, command] = await openTwo();
  expect(await server.get(things, 'a')).toBeUndefined();
  for (const size of [1, 2]) {
    await command.commit([put('a', { size })]);
    expect((await server.get(things, 'a')).data).toEqual({ size });
    for (const store of [server, command]) expect(await store.count(things, { size: 2 })).toBe(size - 1);
  }
});

test('indexes follow updates and deletes, also by a writer that does not know them', async () => {
  const [server, command] = await openTwo();
  const unaware = (write) => ({ ...write, collection: { name: things.name } });
  await command.commit([unaware(put('a', { size: 1, tags: ['x'], words: ['old'] }))]);
  await server.prepare([things]);
  await command.commit([unaware(put('b', { size: 1, tags: 'x', words: ['old'] }))]);
  const find = (...filters) => Promise.all(filters.map(async (filter) => (await idsOf(server, filter)).join()));
  expect(await find({ size: 1 }, { tags: 'x' }, { words: 'old' })).toEqual(['a,b', 'a,b', 'a,b']);
  await command.commit([put('a', { size: 2, tags: ['y'], words: ['new'] }), remove('b')].map(unaware));
  await command.commit([unaware(put('c', {}))]);
  expect(await find({ size: 1 }, { tags: 'x' }, { words: 'old' })).toEqual(['', '', '']);
  expect(await find({ size: 2 }, { tags: 'y' }, { words: 'new' })).toEqual(['a', 'a', 'a']);
});

test('a lookup added at run time gives right answers before and after it is built', async () => {
  const store = await openTestStore();
  await store.commit(Array.from({ length: 300 }, (_, at) => put(`${at}`, { slug: `s${at}` })));
  const wider = { ...things, lookups: ['tags', 'slug'] };
  expect(await idsOf(store, { slug: 's299' }, wider)).toEqual(['299']);
  await Promise.all([store.prepare([wider]), store.commit([put('0', { slug: 's299' })])]);
  expect(await idsOf(store, { slug: 's299' }, wider)).toEqual(['0', '299']);
});

test('patterns and objects are compared by our rules, not the database’s', async () => {
  const store = await openTestStore();
  await store.commit([put('a', { text: 'end\n', at: { x: 1, y: 2 } }), put('b', { text: 'The end' })]);
  expect(await idsOf(store, { text: { $regex: 'end$' } })).toEqual(['b']);
  expect(await idsOf(store, { text: { $regex: '(?<=\\u0054\\w+ )END', $options: 'i' } })).toEqual(['b']);
  expect(await idsOf(store, { at: { y: 2, x: 1 } })).toEqual(['a']);
  expect(await idsOf(store, { at: { $in: [null, { x: 1 }] } })).toEqual(['b']);
});

test('$elemMatch needs one item to meet all its conditions', async () => {
  const store = await openTestStore();
  await store.commit([put('a', { list: [{ x: 1, _id: 2 }] }), put('b', { list: [{ x: 1 }, { _id: 2 }] })]);
  expect(await idsOf(store, { list: { $elemMatch: { x: 1, _id: 2 } } })).toEqual(['a']);
  expect(await idsOf(store, { 'list.x': 1, 'list._id': 2 })).toEqual(['a', 'b']);
  expect(await idsOf(store, { 'list.1._id': 2 })).toEqual(['b']);
});

test.each([
  { filter: { a: { $near: 1 } } },
  { sort: { a: 2 } },
  { sort: { $natural: 1 } },
  { skip: -1 },
  { limit: 0.5 },
])('the query %j is refused', async (query) => {
  await expect((await openTestStore()).query(things, query)).rejects.toMatchObject({ code: 'invalid' });
});

test('filters as large as allowed are answered', async () => {
  const store = await openTestStore();
  const many = (length) => Array.from({ length }, (_, at) => `w${at}`);
  await store.commit([put('a', { size: 1, tags: many(500), words: many(500) })]);
  const filters = [
    { words: { $all: many(500) } },
    { tags: { $all: many(500) } },
    { tags: { $in: many(50_000) } },
    { $or: many(500).map((words) => ({ words })) },
    { $and: Array(450).fill({ size: { $in: [1, ...many(15)] } }), $or: Array(30).fill({ size: 1 }) },
  ];
  for (const filter of filters) expect(await idsOf(store, filter)).toEqual(['a']);
});

test('values and ids too long for an index entry are found, ranged and sorted like any other', async () => {
  const store = await openTestStore();
  const start = randomBytes(3000).toString('hex');
  const texts = [start.slice(0, 159), start.slice(0, 160), ...[...'abcdefgh'].map((end) => start + end), 'z'];
  await store.commit(texts.map((text) => put(text, { size: text, tags: [text], words: [text] })));
  const find = async (query) => (await store.query(things, query)).map(({ id }) => texts.indexOf(id));
  expect((await store.get(things, texts[4])).data.size).toBe(texts[4]);
  for (const path of ['_id', 'size', 'tags', 'words']) {
    expect(await find({ filter: { [path]: texts[4] } })).toEqual([4]);
    expect(await find({ filter: { [path]: { $gt: texts[4], $lte: texts[7] } } })).toEqual([5, 6, 7]);
    expect(await find({ filter: { [path]: { $not: { $gte: texts[3] } } } })).toEqual([0, 1, 2]);
    expect(await find({ sort: { [path]: -1 }, limit: 4 })).toEqual([10, 9, 8, 7]);
    for (const skip of [1, 2, 5, 9]) expect(await find({ sort: { [path]: 1 }, skip, limit: 1 })).toEqual([skip]);
  }
});

test('words are found whole and by their start, however many a record has', async () => {
  const store = await openTestStore();
  const many = Array.from({ length: 12_000 }, (_, at) => `${at}`.padStart(90, 'x'));
  await store.commit([put('few', { words: ['apple', 'été'] }), put('many', { words: [...many, 'apricot', 'été'] })]);
  const find = (...filters) => Promise.all(filters.map(async (words) => (await idsOf(store, { words })).join()));
  expect(await find('été', { $all: ['été', many[11_999]] }, { $ne: 'apricot' }, 'ap')).toEqual([
    'few,many',
    'many',
    'few',
    '',
  ]);
  const starts = ['^ap', '^apr', '^apple', '^pp', '^cot', '^ét'].map(($regex) => ({ $regex }));
  expect(await find(...starts)).toEqual(['few,many', 'many', 'few', '', '', 'few,many']);
});

test('quotes, backslashes and placeholders stay text, in values and in indexed paths', async () => {
  const texts = ["it's", '\\', "\\'", '"', '?', '$1', '$$', '%s', '{a,b}', 'NULL', 'a & !b:*'];
  const odd = { name: 'odd', indexes: texts.map((it) => [`i${it}`]), lookups: ['l\'"?$$'], words: ['w\\%'] };
  const paths = [...odd.indexes.flat(), ...odd.lookups, ...odd.words, 'plain'];
  const store = await openTestStore();
  const write = (text) => put(text, Object.fromEntries(paths.map((path) => [path, text])));
  await store.commit(texts.map((text) => ({ ...write(text), collection: { name: 'odd' } })));
  await store.prepare([odd]);
  for (const text of texts) {
    const filter = Object.fromEntries(['_id', ...paths].map((path) => [path, text]));
    expect(await idsOf(store, filter, odd)).toEqual([text]);
  }
});

test('a transaction that wrongly assumes a record to be absent does not overwrite it', async () => {
  const store = await openTestStore();
  const create = (size) => {
    const records = new Transaction(store);
    expect(records.wasAbsent(things, 'a')).toBe(false);
    records.assumeAbsent(things, 'a');
    records.put(things, 'a', { size });
    expect(records.wasAbsent(things, 'a')).toBe(true);
    return records.commit();
  };
  expect([await create(1), await create(2)]).toEqual([true, false]);
  expect((await store.get(things, 'a')).data).toEqual({ size: 1 });
});
