import { expect, test } from 'vitest';
import { compilePattern } from '../../src/base/pattern.ts';

test.each([
  ['recommendations\\[.*\\]/title', 'recommendations[0]/title', 'recommendations[0]/titles'],
  ['\\Qa[0]\\E', 'a[0]', 'a0'],
  ['\\Q\\u0041\\E', '\\u0041', 'A'],
  ['(?i)é', 'É', 'e'],
  ['\\u0041\\u{1F600}\\uD83D\\uDE00', 'A😀😀', 'A😀'],
  ['\\\\u0041', '\\u0041', '\\A'],
  ['.(?<!a)b', 'bb', 'ab'],
  ['(?<year>\\d{4})\\/\\cJ', '2026/\n', '26/\n'],
  ['\\p{Script=Greek}+', 'αβ', 'ab'],
  ['[\\[\\]&]+&&', '[&]&&', 'a&&'],
  ['', '', 'a'],
])('%s matches the whole of %j and not of %j', (source, yes, no) => {
  expect([yes, no].map(compilePattern(source).matchesWhole)).toEqual([true, false]);
});

test.each([
  ['(', 'missing closing'],
  ['a(?=b)', 'look-ahead'],
  ['(a)\\1', 'back-references'],
  ['(a)\\12', 'back-references'],
  ['[a-z&&[^b]]', 'intersection'],
  ['[a-c[x-z]]', 'nested'],
  ['[[:alpha:]]', 'nested'],
  ['[^]a]', 'empty'],
  ['(?iU)a+', '(?U)'],
  ['a\\h', '\\h'],
  ['a\\Z', '\\Z'],
  ['a++', '++'],
])('%s is refused, with its cause', (source, cause) => {
  expect(() => compilePattern(source)).toThrow(`"${source}"`);
  expect(() => compilePattern(source)).toThrow(cause);
  expect(() => compilePattern(source)).toThrow(expect.objectContaining({ code: 'invalid' }));
});

test('flags apply, and an unknown one is refused', () => {
  expect(compilePattern('^b.c', 'ims').test('a\nB\nc')).toBe(true);
  expect(compilePattern('^b.c').test('a\nB\nc')).toBe(false);
  expect(() => compilePattern('a', 'x')).toThrow('"x"');
});

test('matches are given as UTF-16 offsets', () => {
  expect(compilePattern('\\{\\w+\\}').findAll('😀{a} {bc}')).toEqual([
    { start: 2, end: 5 },
    { start: 6, end: 10 },
  ]);
});

test('a pattern that would backtrack for ever gives its answer', () => {
  expect(compilePattern('^(a+)+$').test(`${'a'.repeat(10_000)}b`)).toBe(false);
});
