import { expect, test } from 'vitest';
import { nameOf, pathOf, stepsOf } from '../../features/container/names.ts';
import { node } from './support.ts';

test('a file name wins over the title', () => {
  expect(nameOf(node({ title: 'Report' }), { 'f:filename': { filename: 'report.pdf' } })).toBe('report.pdf');
});

test.each([
  [' Annual report ', 'Annual report'],
  ['Either/or\nboth', 'Either-or-both'],
  ['Cafe\u0301', 'Caf\u00e9'],
  ['..', 'n1'],
  [42, 'n1'],
  [undefined, 'n1'],
])('the title %j gives node n1 the name %j', (title, name) => {
  expect(nameOf(node({ title }), {})).toBe(name);
});

test('a name is truncated to 255 characters, and stays well-formed', () => {
  expect(nameOf(node({ title: '😀'.repeat(200) }), {})).toBe(`${'😀'.repeat(127)}\ufffd`);
});

test('a path is normalized as names are, and extra slashes do not count', () => {
  expect(pathOf(stepsOf('news// Cafe\u0301 /'))).toBe('/news/Caf\u00e9');
  expect(pathOf(stepsOf(undefined))).toBe('/');
});

test('a path cannot climb out of its folder', () => {
  expect(() => stepsOf('/news/../drafts')).toThrow('only dots');
});
