import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileFilter } from '../../../src/store/filter.ts';
import { openTestStore } from '../../support/store.ts';

const plain = { name: 'plain' };
const indexed = {
  name: 'indexed',
  indexes: [['a', 'b'], ['a', 'n.c'], ['b']],
  lookups: ['tags', 'n.list.x'],
  words: ['words'],
};

const text = fc.constantFrom('', 'a', 'A', 'az', 'a b', '1', 'a\0', 'a\0b', '\x01', 'é', '\uff5e', '😀', '\ud83d', '"');
const scalar = fc.oneof(text, fc.constantFrom(-1, 0, 1, 1.5, 2 ** 40, true, false));
const anything = fc.oneof(scalar, fc.constant(null), fc.array(scalar, { minLength: 1, maxLength: 3 }));
const some = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true });
const record = some({
  a: fc.oneof(fc.constant('a'), scalar),
  b: scalar,
  n: some({ c: scalar, list: fc.array(some({ x: anything }), { minLength: 1, maxLength: 3 }) }),
  tags: anything,
  words: fc.array(text, { minLength: 1, maxLength: 4 }),
  free: anything,
});

const path = fc.constantFrom('_id', 'a', 'b', 'n.c', 'tags', 'n.list.x', 'words', 'free');
const operand = fc.oneof({ arbitrary: scalar, weight: 8 }, { arbitrary: anything, weight: 1 });
const list = fc.oneof(fc.array(operand, { maxLength: 3 }), fc.array(text, { minLength: 17, maxLength: 18 }));
const operator = (names, argument) => fc.tuple(fc.constantFrom(...names), argument).map(([k, v]) => ({ [k]: v }));
const valueTest = fc.oneof(
  operator(['$eq', '$ne'], operand),
  operator(['$in', '$nin', '$all'], list),
  operator(['$gt', '$gte', '$lt', '$lte'], scalar),
  operator(['$exists'], fc.boolean()),
  fc.constantFrom({ $regex: '^a', $options: 'i' }, { $size: 2 }, { $elemMatch: { $gte: 0, $lt: 2 } }),
);
const fields = fc.dictionary(path, fc.oneof(scalar, valueTest, operator(['$not'], valueTest)), { maxKeys: 2 });
const { filter } = fc.letrec((tie) => ({
  filter: fc.oneof(
    { maxDepth: 2 },
    fields,
    fields.map((more) => ({ a: 'a', ...more })),
    operator(['$and', '$or', '$nor'], fc.array(tie('filter'), { minLength: 1, maxLength: 3 })),
  ),
}));
const query = fc.record({
  filter,
  sort: fc.dictionary(path, fc.constantFrom(1, -1), { maxKeys: 2 }),
  skip: fc.nat(3),
  limit: fc.constantFrom(1, 5, undefined),
});

/** MongoDB's order, written without the store's own code. */
function compare(a, b) {
  const rank = (value) => ['number', 'string', 'boolean'].indexOf(typeof value);
  if (rank(a) !== rank(b) || rank(a) < 0) return rank(a) - rank(b);
  const bytes = (value) => Buffer.from(value.replace(/\p{Surrogate}/gu, '\uffff'));
  return typeof a === 'string' ? Buffer.compare(bytes(a), bytes(b)) : a - b;
}

function sortValue(document, path, direction) {
  const values = path.split('.').reduce((found, step) => found.flatMap((value) => value?.[step]), [document]);
  return values.map((value) => value ?? null).sort((a, b) => compare(a, b) * direction)[0];
}

test('filters, sorts and pages agree with a plain scan, with indexes and without', async () => {
  const store = await openTestStore();
  const ids = [...new Set(fc.sample(fc.tuple(text, text), { seed: 1, numRuns: 70 }).map((it) => it.join('')))];
  const put = (seed) => {
    const samples = fc.sample(record, { seed, numRuns: ids.length });
    const writes = [plain, indexed].flatMap((collection) =>
      ids.map((id, at) => ({ op: 'put', collection, id, data: samples[at] })),
    );
    return store.commit(writes).then(() => ids.map((_id, at) => ({ ...samples[at], _id })));
  };
  await put(2);
  const documents = await put(3);

  await fc.assert(
    fc.asyncProperty(query, async (query) => {
      const order = [...Object.entries(query.sort), ['_id', 1]];
      const matches = documents.filter(compileFilter(query.filter)).sort((a, b) => {
        const orders = order.map(([path, way]) => compare(sortValue(a, path, way), sortValue(b, path, way)) * way);
        return orders.find((it) => it !== 0) ?? 0;
      });
      const page = matches.slice(query.skip).slice(0, query.limit);
      for (const collection of [plain, indexed]) {
        expect((await store.query(collection, query)).map(({ id }) => id)).toEqual(page.map(({ _id }) => _id));
        expect(await store.count(collection, query.filter)).toBe(matches.length);
      }
    }),
    { seed: 7, numRuns: Number(process.env.PROPERTY_RUNS ?? 300) },
  );
});

test('a total that is asked for again follows the writes in between', async () => {
  const store = await openTestStore();
  const filters = [{ a: 'a' }, { tags: { $ne: 1 } }, { words: 'a' }, { $or: [{ b: { $gt: 0 } }, { tags: 'a' }] }];
  const held = new Map();
  const writes = fc.tuple(fc.constantFrom('p', 'q', 'r', 's', 't'), fc.option(record, { nil: undefined, freq: 3 }));
  for (const [id, data] of fc.sample(writes, { seed: 7, numRuns: 80 })) {
    await store.commit([{ op: data ? 'put' : 'delete', collection: indexed, id, data }]);
    held[data ? 'set' : 'delete'](id, data);
    const expected = filters.map((it) => [...held.values()].filter(compileFilter(it)).length);
    expect(await Promise.all(filters.map((it) => store.count(indexed, it)))).toEqual(expected);
  }
});
