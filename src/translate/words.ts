/** Scripts in which a word may begin or end without a space. Korean has spaces, but joins particles to its nouns. */
const UNSPACED_SCRIPTS = ['Han', 'Hiragana', 'Katakana', 'Hangul', 'Thai', 'Lao', 'Khmer', 'Myanmar', 'Tibetan'];
const UNSPACED = `[${UNSPACED_SCRIPTS.map((script) => `\\p{sc=${script}}`).join('')}ー]`;
const SPACED = `(?!${UNSPACED})[\\p{L}\\p{N}\\p{M}]`;

const WORD = new RegExp(`\\p{sc=Han}|${UNSPACED}(?=((?!\\p{sc=Han})${UNSPACED})?)|(?:${SPACED})+`, 'gu');
const INSIDE_WORD = new RegExp(`(?<=${SPACED})${SPACED}|\\p{M}`, 'uy');

/** Whether a word may begin or end at this offset. */
export function isWordEdge(text: string, at: number): boolean {
  INSIDE_WORD.lastIndex = at;
  return !INSIDE_WORD.test(text);
}

/** Lower-case words in reading order. Scripts without spaces give each character, and outside Han each pair too. */
export function wordsOf(text: string): string[] {
  const matches = [...text.normalize('NFKC').toLowerCase().matchAll(WORD)];
  return matches.flatMap(([word, next]) => (next ? [word, word + next] : word));
}

/** Length as JSON Schema counts it, in code points. */
export function lengthOf(text: string): number {
  return text.length - (text.match(/[\u{10000}-\u{10ffff}]/gu)?.length ?? 0);
}
