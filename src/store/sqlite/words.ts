import { idOf } from '../../base/ids.ts';
import type { Condition } from '../query/condition.ts';
import { hexOf } from '../query/text.ts';
import { type Sql, sql, value } from '../sql/sql.ts';
import type { Connection } from './connection.ts';
import type { Tables } from './tables.ts';

const MAX_WORD_LENGTH = 200;
const MAX_ALTERNATIVES = 200;

/** The ASCII that FTS5 would split at or fold, the escape letter `z`, and what UTF-8 cannot carry. */
const SPECIAL = /[^a-y0-9\u{80}-\u{d7ff}\u{e000}-\u{10ffff}]/gu;

/**
 * Encodes any string as exactly one token of FTS5's `ascii` tokenizer, so that a match means equality: `a-b` becomes
 * `az002db`. An empty or very long word is hashed.
 */
function tokenOf(word: string): string {
  if (word === '' || word.length > MAX_WORD_LENGTH) return `zz${idOf(word)}`;
  return word.replace(SPECIAL, (unit) => `z${hexOf(unit)}`);
}

/**
 * Gathers a transaction's changes to FTS5 tables, to make them at its end and in order of key. FTS5 writes a new segment
 * of its index whenever other statements, or a lower key, come between two changes, and later has to merge them all.
 */
export class WordWrites {
  readonly #tables = new Map<string, Map<number, { words: string[]; isNew: boolean }>>();

  /** Gives a record these words in place of any that it has. `isNew` says that it has none yet. */
  set(table: string, key: number, words: string[], isNew = false): void {
    const rows = this.#tables.get(table) ?? new Map();
    // A new record can get the key of one that was deleted in the same transaction.
    this.#tables.set(table, rows.set(key, { words, isNew: rows.get(key)?.isNew ?? isNew }));
  }

  apply(connection: Connection): void {
    for (const [table, rows] of this.#tables) {
      const sorted = [...rows].sort(([a], [b]) => a - b);
      for (const [key, { isNew }] of sorted) if (!isNew) connection.run(`DELETE FROM ${table} WHERE rowid = ?`, key);
      const insert = `INSERT INTO ${table} (rowid, words) VALUES (?, ?)`;
      for (const [key, { words }] of sorted)
        if (words.length > 0) connection.run(insert, key, words.map(tokenOf).join(' '));
    }
  }
}

/**
 * One FTS5 search for each word path that the conditions test. `uses` lists the conditions that a search covers.
 * Combining them lets FTS5 skip through the records of a common word in place of listing them all.
 */
export function wordSearches(conditions: Condition[], tables: Tables): { keys: Sql; uses: Condition[] }[] {
  return tables.ready.words.flatMap((path) => {
    const uses = conditions.filter((condition) => matchOf(condition, path));
    if (uses.length === 0) return [];
    const match = uses.map((condition) => matchOf(condition, path)).join(' AND ');
    return { keys: sql`SELECT rowid FROM ${tables.words(path)}(${value(match)})`, uses };
  });
}

/** The FTS5 query for an `$in` or a prefix such as `^wint` on `path`, or undefined if FTS5 cannot serve the condition. */
function matchOf(condition: Condition, path: string): string | undefined {
  if (condition.op === '$pattern' && condition.path === path && condition.operand[1] === '') {
    const prefix = /^\^([\p{L}\p{M}\p{N}]{1,80})$/u.exec(condition.operand[0])?.[1];
    return prefix && `"${tokenOf(prefix)}"*`;
  }
  if (condition.op !== '$in' || condition.path !== path) return undefined;
  const words = condition.operand;
  const fits = words.length > 0 && words.length <= MAX_ALTERNATIVES;
  if (!fits || !words.every((word) => typeof word === 'string')) return undefined;
  return `(${words.map((word) => `"${tokenOf(word)}"`).join(' OR ')})`;
}
