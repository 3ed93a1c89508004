import { expect, test } from 'vitest';
import { cloneJson } from '../../src/base/clone-json.ts';

test.each<[string, unknown]>([
  ['nested data', { a: [1, 'two', { b: null, c: false }], '': '\ud800' }],
  ['what JSON leaves out', { a: undefined, b: () => 1, c: Symbol('c'), d: [undefined, () => 1], e: new Array(2) }],
  ['numbers that JSON lacks', [Number.NaN, Number.POSITIVE_INFINITY, -0]],
  [
    'objects that are not plain',
    { a: new Date(0), b: new Map([[1, 2]]), c: { toJSON: () => 'c' }, d: Object.create(null) },
  ],
  ['a key named __proto__', JSON.parse('{"a": {"__proto__": {"b": 1}}}')],
])('copies %s as a round trip through JSON does', (_, value) => {
  expect(cloneJson(value)).toStrictEqual(JSON.parse(JSON.stringify(value)));
});

test('shares no object with the original', () => {
  const original = { list: [{ count: 1 }] };
  for (const item of cloneJson(original).list) item.count++;
  expect(original).toEqual({ list: [{ count: 1 }] });
});
