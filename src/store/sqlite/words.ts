import { idOf } from '../../base/ids.ts';
import { hexOf } from '../query/text.ts';

const MAX_WORD_LENGTH = 200;

/** The ASCII that FTS5 would split at or fold, the escape letter `z`, and what UTF-8 cannot carry. */
const SPECIAL = /[^a-y0-9\u{80}-\u{d7ff}\u{e000}-\u{10ffff}]/gu;

/** Spells any string as exactly one token of FTS5's `ascii` tokenizer, so that a match means equality. */
export function tokenOf(word: string): string {
  if (word === '' || word.length > MAX_WORD_LENGTH) return `zz${idOf(word)}`;
  return word.replace(SPECIAL, (unit) => `z${hexOf(unit)}`);
}
