import { expect, test } from 'vitest';
import { merge } from '../../src/console/draft/merge.ts';

test.each([
  [
    'changes to different keys are joined',
    { a: 1, b: 1, c: 1 },
    { a: 2, b: 1, c: 1 },
    { a: 1, b: 2 },
    { a: 2, b: 2 },
    [],
  ],
  ['the same change is no clash', { a: 1 }, { a: 2 }, { a: 2, b: 1 }, { a: 2, b: 1 }, []],
  ['mine stays where both changed', { a: { b: 1 } }, { a: { b: 2 } }, { a: { b: 3 } }, { a: { b: 2 } }, [['a', 'b']]],
  ['an edit to what they removed stays', { a: { b: 1 } }, { a: { b: 2 } }, {}, { a: { b: 2 } }, [['a']]],
  ['items in their places are joined', ['a', 'b'], ['A', 'b'], ['a', 'B'], ['A', 'B'], []],
  [
    'an edit never lands on an item that moved there',
    [{ a: 1 }, { a: 2 }],
    [{ a: 1, b: 1 }, { a: 2 }],
    [{ a: 2 }, { a: 1 }],
    [{ a: 1, b: 1 }, { a: 2 }],
    [[]],
  ],
])('%s', (_, base, mine, theirs, merged, expectedClashes) => {
  const clashes = [];
  expect(merge(base, mine, theirs, clashes)).toEqual(merged);
  expect(clashes).toEqual(expectedClashes);
});
