import { expect, test } from 'vitest';
import { applyDelta, createDelta } from '../../src/repository/history/delta.ts';

function seeded(seed) {
  let state = seed;
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

const textOf = (random, length, letters) => Array.from({ length }, () => letters[random(letters.length)]).join('');

test.each(['a', 'ab', 'abcdefgh é😀\0"\\'])('any cuts, insertions and moves in a text of %j are rebuilt', (letters) => {
  const random = seeded(letters.length);
  for (let round = 0; round < 400; round++) {
    const base = textOf(random, random([3, 70, 3000][round % 3]), letters);
    let text = base;
    for (let edits = random(5); edits > 0; edits--) {
      const [at, from] = [random(text.length + 1), random(base.length + 1)];
      const added = random(2) ? textOf(random, random(40), letters) : base.slice(from, from + random(600));
      text = text.slice(0, at) + added + text.slice(at + random(2) * random(300));
    }
    expect(applyDelta(base, createDelta(base, text))).toBe(text);
  }
});

test('edits that are far apart, and a moved part, add only their own text', () => {
  const random = seeded(1);
  const [a, b, c, d] = [1, 2, 3, 4].map(() => textOf(random, 150_000, 'abcdefghij '));
  const delta = createDelta(`${a}${b}${c}${d}`, `ONE${a}${c}TWO${b}${d}THREE`);
  expect(delta.filter((piece) => typeof piece === 'string')).toEqual(['ONE', 'TWO', 'THREE']);
  expect(delta).toHaveLength(7);
});

test('a text with too many changes to search through is still rebuilt', () => {
  const base = textOf(seeded(2), 600_000, 'abcdefghij ');
  const text = base.replaceAll('ab', 'X');
  expect(applyDelta(base, createDelta(base, text))).toBe(text);
});
