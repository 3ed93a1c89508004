import { expect, test } from 'vitest';
import { isWordEdge, wordsOf } from '../../src/shared/words.ts';

test.each([
  ['Chinese', '我喜欢咖啡', '咖啡'],
  ['Japanese', 'アイスコーヒーを飲む', 'コーヒー'],
  ['Korean', '커피를', '커피'],
  ['Thai', 'ฉันชอบกาแฟ', 'กาแฟ'],
  ['Tibetan', 'ངའི', 'ང'],
])('search and the glossary both find a word inside a run of %s', (_, text, word) => {
  expect(wordsOf(text, 'index')).toEqual(expect.arrayContaining(wordsOf(word, 'query')));
  const start = text.indexOf(word);
  expect([isWordEdge(text, start), isWordEdge(text, start + word.length)]).toEqual([true, true]);
});

test.each(['мʼясо', 'Vie\u0323t'])('%s is one word, though an unspaced script shares one of its characters', (word) => {
  expect(wordsOf(word, 'index')).toHaveLength(1);
  expect([...word].filter((_, at) => at > 0 && isWordEdge(word, at))).toEqual([]);
});
