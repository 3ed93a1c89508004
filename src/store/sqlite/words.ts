import { idOf } from '../../base/ids.ts';
import type { Condition } from '../query/condition.ts';
import { hexOf } from '../query/text.ts';
import { type Sql, sql, value } from './sql.ts';
import type { Tables } from './tables.ts';

const MAX_WORD_LENGTH = 200;
const MAX_ALTERNATIVES = 200;

/** The ASCII that FTS5 would split at or fold, the escape letter `z`, and what UTF-8 cannot carry. */
const SPECIAL = /[^a-y0-9\u{80}-\u{d7ff}\u{e000}-\u{10ffff}]/gu;

/** Spells any string as exactly one token of FTS5's `ascii` tokenizer, so that a match means equality. */
export function tokenOf(word: string): string {
  if (word === '' || word.length > MAX_WORD_LENGTH) return `zz${idOf(word)}`;
  return word.replace(SPECIAL, (unit) => `z${hexOf(unit)}`);
}

/**
 * Selects the keys that meet those of the conditions that are on words. They make one search for each path, in which
 * FTS5 skips through the records of a common word instead of listing them.
 */
export function wordSearches(conditions: Condition[], tables: Tables): { keys: Sql; uses: Condition[] }[] {
  return tables.ready.words.flatMap((path) => {
    const uses = conditions.filter((condition) => wordsOf(condition, path));
    if (uses.length === 0) return [];
    const anyOf = (words: string[] = []): string => `(${words.map((word) => `"${tokenOf(word)}"`).join(' OR ')})`;
    const match = uses.map((condition) => anyOf(wordsOf(condition, path))).join(' AND ');
    return { keys: sql`SELECT rowid FROM ${tables.words(path)}(${value(match)})`, uses };
  });
}

/** The words of which a condition asks for one. */
function wordsOf(condition: Condition, path: string): string[] | undefined {
  if (condition.op !== '$in' || condition.path !== path) return undefined;
  const words = condition.operand;
  const fits = words.length > 0 && words.length <= MAX_ALTERNATIVES;
  return fits && words.every((word) => typeof word === 'string') ? words : undefined;
}
