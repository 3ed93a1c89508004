/**
 * A word path is a `tsvector` of the words' keys, under a GIN index. No text search configuration is involved: the words
 * arrive folded. A `tsvector` holds at most 1 MB, so a record with more has them all in an array, its overflow, instead.
 */
import type { Condition } from '../query/condition.ts';
import { valuesAt } from '../query/values.ts';
import { join, type Sql, sql, value } from '../sql/sql.ts';
import { keyOf, startOfLongKey } from './keys.ts';

export type WordColumns = { vector: string; overflow: string };

/** At up to 3 bytes for each UTF-16 unit, this stays under the limit. */
const MAX_VECTOR_LENGTH = 300_000;
const MAX_ALTERNATIVES = 200;
const PREFIX_PATTERN = /^\^([\p{L}\p{M}\p{N}]+)$/u;

/** A record's values for the two columns. At most one is set. */
export function wordCells(data: unknown, path: string): [vector: string | null, overflow: string[] | null] {
  const keys = valuesAt(data, path)
    .flat()
    .filter((word) => typeof word === 'string')
    .map(keyOf);
  const vector = keys.map(lexemeOf).join(' ');
  return vector.length > MAX_VECTOR_LENGTH ? [null, keys] : [vector || null, null];
}

/**
 * One test for all the conditions on a word path that its index serves, which `uses` lists: an `$in` of strings, and a
 * pattern such as `^abc`. Combining them lets GIN skip through the records of a common word.
 */
export function wordSearch(
  conditions: Condition[],
  path: string,
  { vector, overflow }: WordColumns,
): { test: Sql; uses: Condition[] } | undefined {
  const terms = conditions.flatMap((condition) => {
    const term = 'path' in condition && condition.path === path ? termOf(condition, overflow) : undefined;
    return term ? [{ ...term, condition }] : [];
  });
  if (terms.length === 0) return undefined;
  const query = value(terms.map(({ query }) => `(${query})`).join(' & '));
  const onOverflow = join(
    terms.map(({ test }) => test),
    ' AND ',
  );
  return {
    test: sql`(${vector} @@ ${query}::tsquery OR (${overflow} IS NOT NULL AND ${onOverflow}))`,
    uses: terms.map(({ condition }) => condition),
  };
}

/** A condition as a `tsquery`, and as a test on the overflow. */
function termOf(condition: Condition, overflow: string): { query: string; test: Sql } | undefined {
  if (condition.op === '$pattern') {
    const [source, flags] = condition.operand;
    const [, prefix] = PREFIX_PATTERN.exec(source) ?? [];
    const key = keyOf(prefix);
    if (!prefix || flags !== '' || startOfLongKey(key)) return undefined;
    // The planner charges a subquery to every row, so this is a search in text. No key contains U+0001 and a letter g.
    const text = `E'\\x01g' || array_to_string(${overflow}, E'\\x01g')`;
    return { query: `${lexemeOf(key)}:*`, test: sql`strpos(${text}, ${value(`\x01g${key}`)}) > 0` };
  }
  if (condition.op !== '$in' || !condition.operand.every((word) => typeof word === 'string')) return undefined;
  const keys = condition.operand.map(keyOf);
  if (keys.length === 0 || keys.length > MAX_ALTERNATIVES) return undefined;
  return { query: keys.map(lexemeOf).join(' | '), test: sql`${overflow} && ARRAY[${join(keys.map(value), ', ')}]` };
}

function lexemeOf(key: string): string {
  return `'${key.replace(/['\\]/g, '\\$&')}'`;
}
