/** Scripts in which a word may begin or end without a space. Korean has spaces, but joins particles to its nouns. */
const UNSPACED_SCRIPTS = ['Han', 'Hiragana', 'Katakana', 'Hangul', 'Thai', 'Lao', 'Khmer', 'Myanmar', 'Tibetan'];
const UNSPACED = `[${UNSPACED_SCRIPTS.map((script) => `\\p{sc=${script}}`).join('')}ー]`;
const SPACED = `(?!${UNSPACED})[\\p{L}\\p{N}\\p{M}]`;

const INSIDE_WORD = new RegExp(`(?<=${SPACED})${SPACED}|\\p{M}`, 'uy');

/** Whether a word may begin or end at this offset. */
export function isWordEdge(text: string, at: number): boolean {
  INSIDE_WORD.lastIndex = at;
  return !INSIDE_WORD.test(text);
}

/** Length as JSON Schema counts it, in code points. */
export function lengthOf(text: string): number {
  return text.length - (text.match(/[\u{10000}-\u{10ffff}]/gu)?.length ?? 0);
}
