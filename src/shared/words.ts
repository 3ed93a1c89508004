const LONGEST_WORD = 40;

/**
 * Scripts that put no spaces between words, and Hangul, which attaches particles to them. The three Japanese marks
 * added below belong to no Unicode script. Matching by script extensions would cover them, but also the accents and
 * apostrophes of other alphabets.
 */
const UNSPACED_SCRIPTS = ['Han', 'Hiragana', 'Katakana', 'Hangul', 'Thai', 'Lao', 'Khmer', 'Myanmar', 'Tibetan'];
const UNSPACED = `[${UNSPACED_SCRIPTS.map((script) => `\\p{sc=${script}}`).join('')}ーｰ〆]`;
const UNSPACED_RUN = new RegExp(`(${UNSPACED}+)`, 'u');
/** In these two, the look-ahead spares most characters the test of their Unicode properties, which is slow. */
const HAS_UNSPACED = new RegExp(`(?=[^\\0-\\u0dff])${UNSPACED}`, 'u');
const NON_ASCII_SEPARATOR = /(?=[^\0-\x7f])[^\p{L}\p{N}\p{M}]/gu;
const SPACED = `(?!${UNSPACED})[\\p{L}\\p{N}\\p{M}]`;
const INSIDE_WORD = new RegExp(`(?<=${SPACED})${SPACED}|\\p{M}`, 'uy');

/** Latin, Greek and Cyrillic accents, Hebrew and Arabic vowel points, and the soft hyphen. Other marks are letters. */
const ACCENTS = /[\u0300-\u036f]|[\u0591-\u05bd]|[\u064b-\u065f]|\u00ad/g;
const LETTERS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ı: 'i',
  ς: 'σ',
};

/**
 * Splits a text into search terms, with case and accents folded. Text in an unspaced script gives overlapping character
 * pairs (bigrams), so any word can be found without a dictionary: 東京都 gives 東京 and 京都. For an index it also gives each
 * single character, so that one-character queries match.
 */
export function wordsOf(text: string, use: 'index' | 'query'): string[] {
  const plain = /^[\0-\x7f]*$/.test(text) ? text.toLowerCase() : fold(text).replace(NON_ASCII_SEPARATOR, ' ');
  const runs = plain.match(/[a-z0-9\x80-\uffff]+/g) ?? [];
  if (!HAS_UNSPACED.test(plain)) return runs.map(shorten);
  const words: string[] = [];
  for (const run of runs) {
    for (const [at, part] of run.split(UNSPACED_RUN).entries()) {
      if (at % 2 === 1) addCharacters(words, [...part], use);
      else if (part) words.push(shorten(part));
    }
  }
  return words;
}

/** Whether a word may begin or end at this offset. */
export function isWordEdge(text: string, at: number): boolean {
  INSIDE_WORD.lastIndex = at;
  return !INSIDE_WORD.test(text);
}

function fold(text: string): string {
  const plain = text.normalize('NFKD').replace(ACCENTS, '').normalize('NFC').toLowerCase();
  return plain.replace(/[ßæœøłđðþıς]/g, (letter) => LETTERS[letter] ?? letter);
}

function addCharacters(words: string[], characters: string[], use: 'index' | 'query'): void {
  for (const [at, character] of characters.entries()) {
    if (use === 'index' || characters.length === 1) words.push(character);
    if (at > 0) words.push(characters[at - 1] + character);
  }
}

function shorten(word: string): string {
  return word.length > LONGEST_WORD ? [...word.slice(0, 2 * LONGEST_WORD)].slice(0, LONGEST_WORD).join('') : word;
}
