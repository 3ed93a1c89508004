import { expect, test } from 'vitest';
import { changedPaths } from '../../features/auditable/changed-paths.ts';

test.each([
  ['a changed value', { a: { b: 1, c: 1 } }, { a: { b: 2, c: 1 } }, ['a/b']],
  ['a removed and an added key', { a: 1 }, { b: { c: 1 } }, ['a', 'b']],
  ['array items, by position', { tags: ['x', 'y'] }, { tags: ['y'] }, ['tags[0]', 'tags[1]']],
  ['a value of another kind, as a whole', { a: [1] }, { a: { 0: 1 } }, ['a']],
  ['null in place of nothing', {}, { a: null }, ['a']],
  ['nothing for another order of keys', { a: 1, b: [] }, { b: [], a: 1 }, []],
  ['nothing for system fields', { _system: { changeset: '1' } }, { _system: { changeset: '2' } }, []],
])('changed paths list %s', (_, before, after, paths) => {
  expect(changedPaths(before, after)).toEqual({ paths });
});

test('paths beyond the first 200 are only counted, and a long one is truncated', () => {
  const { paths, morePaths } = changedPaths({ list: [] }, { list: Array(205).fill(1) });
  expect([paths.length, morePaths]).toEqual([200, 5]);
  expect(changedPaths({}, { ['k'.repeat(600)]: 1 }).paths).toEqual(['k'.repeat(500)]);
});
