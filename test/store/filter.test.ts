import { expect, test } from 'vitest';
import { checkFilter, compileFilter, mapFilterPaths } from '../../src/store/filter.ts';

test.each([
  [{ a: 1 }, { a: [2, 1] }, { a: [[1]] }],
  [{ 'n.a': 1 }, { n: [{ a: [1] }] }, { n: { a: [[1]] } }],
  [{ a: [1, 2] }, { a: [[1, 2], 3] }, { a: [2, 1] }],
  [{ a: null }, {}, { a: 0 }],
  [{ a: { $in: [[1]] } }, { a: [1] }, { a: 1 }],
  [{ a: { $nin: [1] } }, {}, { a: [1, 2] }],
  [{ a: { $all: [1] } }, { a: 1 }, { a: [] }],
  [{ a: { $gt: 1, $lt: 2 } }, { a: [0, 3] }, { a: '1.5' }],
  [{ a: { $gt: '\uff5e' } }, { a: '😀' }, { a: 'z' }],
  [{ a: { $elemMatch: { $gt: 1, $lt: 2 } } }, { a: [1.5] }, { a: [0, 3] }],
  [{ 'n.a': { $exists: true } }, { n: [{}, { a: null }] }, { n: [{}] }],
  [{ 'n.a': { $size: 2 } }, { n: [{ a: [1, 2] }] }, { n: [{ a: 1 }, { a: 2 }] }],
  [{ 'a.1': 'y' }, { a: ['x', 'y'] }, { a: ['y'] }],
  [{ a: { $not: { $regex: '^w', $options: 'i' } } }, { a: 1 }, { a: ['x', 'Winter'] }],
  [{ $nor: [{ a: 1 }, { b: 1 }] }, { a: 2 }, { b: 1 }],
  [{ constructor: { $exists: true } }, { constructor: 1 }, {}],
])('%j matches %j and not %j', (filter, yes, no) => {
  expect([yes, no].map(compileFilter(filter))).toEqual([true, false]);
});

test.each([
  [[], 'must be an object'],
  [{ $where: 'true' }, '$where'],
  [{ $or: [{}, { $expr: {} }] }, '$expr'],
  [{ $and: [] }, '$and'],
  [{ a: { $in: 1 } }, '$in'],
  [{ a: { $all: [{ $elemMatch: {} }] } }, '$all'],
  [{ a: { $gt: null } }, '$gt'],
  [{ a: { $gt: 1, b: 2 } }, 'b on "a"'],
  [{ a: { $size: -1 } }, '$size'],
  [{ a: { $exists: 'no' } }, '$exists'],
  [{ a: { $not: 1 } }, '$not'],
  [{ a: { $options: 'i' } }, '$options'],
  [{ a: { $elemMatch: { b: { $regex: '(' } } } }, 'pattern "("'],
  [{ 'a..b': 1 }, '"a..b"'],
  [{ 'a.__proto__': 1 }, '__proto__'],
  [{ [`${'a.'.repeat(50_000)}a`]: 1 }, '128 steps'],
  [{ $or: Array(501).fill({ a: 1 }) }, '500 conditions'],
  [JSON.parse(`${'{"$and":['.repeat(20)}{}${']}'.repeat(20)}`), '32 levels'],
])('bad filter %# is refused, naming the cause', (filter, cause) => {
  const error = expect.objectContaining({ code: 'invalid', message: expect.stringContaining(cause) });
  expect(() => checkFilter(filter)).toThrow(error);
});

test('paths are renamed through logical operators, and no condition is lost to a clash', () => {
  const filter = { a: { $elemMatch: { b: 1 } }, $or: [{ c: 1 }, { $nor: [{ d: 1 }] }] };
  expect(mapFilterPaths(filter, (path) => `n.${path}`)).toEqual({
    'n.a': { $elemMatch: { b: 1 } },
    $or: [{ 'n.c': 1 }, { $nor: [{ 'n.d': 1 }] }],
  });
  expect(mapFilterPaths({ a: 1, b: 2 }, () => 'c')).toEqual({ $and: [{ c: 1 }, { c: 2 }] });
});
