import type { Condition, FieldCondition } from '../query/condition.ts';
import type { SortField } from '../query/parse-query.ts';
import { isScalar } from '../query/values.ts';
import { join, type Sql, sql, value } from '../sql/sql.ts';
import { type FieldTests, SIGNS, type Where } from '../sql/where.ts';
import { keyOf, startOfLongKey, typeBounds } from './keys.ts';
import { ascending, type Lookup, type Table } from './table.ts';
import { wordSearch } from './words.ts';

type Range = Extract<FieldCondition, { op: keyof typeof SIGNS }>;

/** Each alternative costs a pass over the record's JSON. */
const MAX_TEXT_SEARCHES = 8;

/** Tests on a table's columns. For a path without one, the record's JSON text narrows the search where it can. */
export function fieldTests(table: Table): FieldTests {
  return {
    // The time to plan grows with the cube of the tests that an index could serve.
    maxPlanned: 12,
    combined(conditions) {
      const ranges = conditions.filter(isRange).filter(({ path }) => !table.scalar(path));
      const rangeTests = [...new Set(ranges.map(({ path }) => path))].flatMap((path) => {
        const [lookup, uses] = [table.lookup(path), ranges.filter((range) => range.path === path)];
        return lookup ? [{ ...lookupRanges(lookup, uses), uses }] : [];
      });
      return [...rangeTests, ...wordSearches(conditions, table).map((search) => ({ ...search, exact: true }))];
    },
    single(leaf, isNegated) {
      const column = table.scalar(leaf.path);
      if (column && isRange(leaf)) return rangeWhere(column, leaf);
      const lookup = table.lookup(leaf.path);
      const test = column ? scalarTest(column, leaf) : lookup && lookupTest(lookup, leaf, isNegated);
      return test ? { test, exact: true } : textSearch(leaf);
    },
  };
}

/** The expression that a sort field compares, and its term of `ORDER BY`. Undefined if the path has no column. */
export function sortTerm({ path, direction }: SortField, table: Table): { key: string; order: string } | undefined {
  const column = table.scalar(path);
  if (column) {
    const descending = column === 'key' ? 'key DESC' : `${column} DESC NULLS LAST`;
    return { key: column, order: direction === 1 ? ascending(column) : descending };
  }
  const lookup = table.lookup(path);
  if (!lookup) return undefined;
  return direction === 1
    ? { key: lookup.least, order: lookup.least }
    : { key: lookup.greatest, order: `${lookup.greatest} DESC` };
}

export function textArray(texts: string[]): Sql {
  return sql`ARRAY[${join(texts.map(value), ', ')}]::text[]`;
}

export function wordSearches(conditions: Condition[], table: Table): { test: Sql; uses: Condition[] }[] {
  const others = table.words.filter(([path]) => !table.scalar(path) && !table.lookup(path));
  return others.flatMap(([path, columns]) => wordSearch(conditions, path, columns) ?? []);
}

function isRange(condition: Condition): condition is Range {
  return condition.op in SIGNS;
}

function scalarTest(column: string, leaf: FieldCondition): Sql | undefined {
  if (leaf.op === '$exists') return sql`${column} IS NOT NULL`;
  if (leaf.op !== '$in') return undefined;
  const present = leaf.operand.filter((it) => it !== null);
  if (!present.every(isScalar)) return undefined;
  const test = oneOf(column, present.map(keyOf));
  return present.length < leaf.operand.length ? sql`(${column} IS NULL OR ${test})` : test;
}

/**
 * Most lookup paths hold one value, for which a B-tree and its statistics give better plans than GIN does. So a test
 * has two arms: on the least value, and on all the values of a row that has several.
 */
function lookupTest({ all, least, hasMany }: Lookup, leaf: FieldCondition, isNegated: boolean): Sql | undefined {
  if (leaf.op === '$exists') return sql`${all} IS NOT NULL`;
  if (leaf.op !== '$in' || !leaf.operand.every(isScalar)) return undefined;
  const keys = leaf.operand.map(keyOf);
  const overlaps = sql`${all} && ${textArray(keys)}`;
  if (isNegated) return overlaps;
  // The planner may guess that 0.5% of rows have a value that it has no statistics for, and then looks for it by reading
  // the whole table in order. Stating the test twice squares that guess, and changes little for a common value.
  return sql`(${oneOf(least, keys)} OR (${hasMany} AND ${overlaps} AND ${textArray(keys)} && ${all}))`;
}

/** The ranges on one path share the arm for single values, so that the index is read only between their bounds. */
function lookupRanges({ all, least, hasMany }: Lookup, ranges: Range[]): Where {
  const onLeast = ranges.map((range) => rangeWhere(least, range));
  const onAny = ranges.map(
    (range) => sql`EXISTS (SELECT FROM unnest(${all}) item WHERE ${rangeWhere('item', range).test})`,
  );
  const single = join(
    onLeast.map(({ test }) => test),
    ' AND ',
  );
  return {
    test: sql`((${single}) OR (${hasMany} AND ${join(onAny, ' AND ')}))`,
    exact: onLeast.every(({ exact }) => exact),
  };
}

/** A range matches only values of its bound's type. A bound that was cut lets all keys with the same start pass. */
function rangeWhere(column: string, { op, operand }: Range): Where {
  const key = keyOf(operand);
  const start = startOfLongKey(key);
  const [first, end] = typeBounds(key);
  // A hash has only hex digits, which sort before `g`.
  const test =
    op === '$gt' || op === '$gte'
      ? sql`(${column} ${SIGNS[op]} ${value(start ?? key)} AND ${column} < ${value(end)})`
      : sql`(${column} ${SIGNS[op]} ${value(start ? `${start}g` : key)} AND ${column} >= ${value(first)})`;
  return { test, exact: start === undefined };
}

/** With plain `=`, the planner knows that an index gives the following column in order. */
function oneOf(column: string, keys: string[]): Sql {
  const [only] = keys;
  if (only === undefined) return sql`FALSE`;
  return keys.length === 1 ? sql`${column} = ${value(only)}` : sql`${column} = ANY (${textArray(keys)})`;
}

/** A record can equal a string, number or boolean only if its JSON has that text, so most need not be sent to us. */
function textSearch(leaf: FieldCondition): Where | undefined {
  if (leaf.op !== '$in' || leaf.operand.length > MAX_TEXT_SEARCHES || !leaf.operand.every(isScalar)) return undefined;
  if (leaf.operand.length === 0) return { test: sql`FALSE`, exact: true };
  const searches = leaf.operand.map((it) => sql`strpos(json, ${value(JSON.stringify(it))}) > 0`);
  return { test: sql`(${join(searches, ' OR ')})`, exact: false };
}
