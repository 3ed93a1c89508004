import fc from 'fast-check';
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
  ['an item that they add leaves room for my edit', ['a', 'b'], ['a', 'B'], ['new', 'a', 'b'], ['new', 'a', 'B'], []],
  ['neighbouring paragraphs', '<p>a</p><p>b</p>', '<p>A</p><p>b</p>', '<p>a</p><p>B</p>', '<p>A</p><p>B</p>', []],
  ['a first and a last paragraph are added', 'a\n\nb', 'new\n\na\n\nb', 'A\n\nb\n\nc', 'new\n\nA\n\nb\n\nc', []],
  ['what both add at the end is kept', 'a\r\n', 'a\r\nmine\r\n', 'a\r\ntheirs\r\n', 'a\r\ntheirs\r\nmine\r\n', []],
  [
    'lists that both add stay whole',
    '<p>a</p>',
    '<p>a</p><ul><li>m</li></ul>',
    '<p>a</p><ul><li>t</li></ul>',
    '<p>a</p><ul><li>t</li></ul><ul><li>m</li></ul>',
    [],
  ],
  ['a clash in one paragraph spares the next', 'a\n\nb', 'mine\n\nb', 'theirs\n\nB', 'mine\n\nB', [[]]],
  ['a paragraph that they removed and I edited', 'a\nb\nc', 'a\nB\nc', 'a\nc', 'a\nB\nc', [[]]],
  ['one line is one paragraph', 'a red lamp', 'the red lamp', 'a red light', 'the red lamp', [[]]],
  [
    'tags are never crossed',
    '<p>a</p><p>b</p><p>c</p>',
    '<blockquote><p>a</p><p>b</p></blockquote><p>c</p>',
    '<p>a</p><div><p>b</p><p>c</p></div>',
    '<blockquote><p>a</p><p>b</p></blockquote><p>c</p>',
    [[]],
  ],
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

test.each([
  ['HTML', (words) => words.map((it) => `<p>${it}</p>`).join('\n')],
  ['text', (words) => words.join('\n\n')],
  ['a list', (words) => words],
])('edits of different paragraphs of %s are all kept, with no clash', (_, write) => {
  const edit = fc.record({
    by: fc.constantFrom('mine', 'theirs'),
    does: fc.constantFrom('keep', 'change', 'drop', 'add'),
  });
  const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 8 }), (edits) => {
    const version = (...authors) => {
      const paragraphs = edits.flatMap(({ by, does }, at) => {
        const results = { keep: [`p${at}`], change: [`p${at} ${by}`], drop: [], add: [`p${at}`, `after ${at}`] };
        return results[authors.includes(by) ? does : 'keep'];
      });
      return write(['first', ...paragraphs]);
    };
    const clashes = [];
    expect(merge(version(), version('mine'), version('theirs'), clashes)).toEqual(version('mine', 'theirs'));
    expect(clashes).toEqual([]);
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
});
