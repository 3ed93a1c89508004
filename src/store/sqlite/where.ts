import type { FieldCondition } from '../query/condition.ts';
import type { SortField } from '../query/parse-query.ts';
import { isScalar, NULL_KEY, orderKeyOf, type Scalar } from '../query/values.ts';
import { join, type Sql, sql, value } from '../sql/sql.ts';
import { type FieldTests, SIGNS } from '../sql/where.ts';
import type { Tables } from './tables.ts';
import { wordSearches } from './words.ts';

/** Longer `IN` lists are bound as one JSON array, in place of a placeholder for each value. */
const MAX_LISTED = 16;

/** Tests on the row `k` of the keys table, for the paths that the collection indexes. */
export function fieldTests(tables: Tables): FieldTests {
  return {
    combined: (conditions) =>
      wordSearches(conditions, tables).map(({ keys, uses }) => ({ test: sql`+k.key IN (${keys})`, exact: true, uses })),
    single(leaf) {
      const test = leafTest(leaf, tables);
      return test && { test, exact: true };
    },
  };
}

/** The terms of `ORDER BY`, or undefined if a sort field has neither a column nor a lookup table. */
export function orderOf(sort: SortField[], tables: Tables): Sql | undefined {
  const terms = sort.map(({ path, direction }) => {
    const [pick, way] = direction === 1 ? ['min', 'ASC'] : ['max', 'DESC'];
    if (hasColumn(path, tables)) return sql`k.${tables.column(path)} ${way}`;
    if (!tables.ready.lookups.includes(path)) return undefined;
    return sql`coalesce((SELECT ${pick}(value) FROM ${tables.lookup(path)} WHERE key = k.key), ${value(NULL_KEY)}) ${way}`;
  });
  return terms.every((term) => term !== undefined) ? join(terms, ', ') : undefined;
}

/** Selects the keys that match a condition through a lookup table's value index. Undefined if none can serve it. */
export function lookupKeys(leaf: FieldCondition, tables: Tables): Sql | undefined {
  const test = tables.ready.lookups.includes(leaf.path) ? valueTest('value', leaf) : undefined;
  return test && sql`SELECT key FROM ${tables.lookup(leaf.path)} WHERE ${test}`;
}

/** A test that an index on the path's column can serve, or undefined if there is none. It never passes a NULL. */
export function columnTest(leaf: FieldCondition, tables: Tables): Sql | undefined {
  if (!hasColumn(leaf.path, tables)) return undefined;
  // The id column would turn a number into text before comparing.
  const operands = leaf.op === '$exists' ? [] : [leaf.operand].flat();
  if (leaf.path === '_id' && operands.some((operand) => typeof operand !== 'string')) return undefined;
  return valueTest(`k.${tables.column(leaf.path)}`, leaf);
}

function hasColumn(path: string, tables: Tables): boolean {
  return path === '_id' || tables.columns.ready.includes(path);
}

function leafTest(leaf: FieldCondition, tables: Tables): Sql | undefined {
  if (hasColumn(leaf.path, tables)) {
    if (leaf.op !== '$in' || !leaf.operand.includes(null)) return columnTest(leaf, tables);
    const others = columnTest({ ...leaf, operand: leaf.operand.filter((it) => it !== null) }, tables);
    return others && sql`(k.${tables.column(leaf.path)} IS NULL OR ${others})`;
  }
  if (leaf.op === '$in' && leaf.operand.length === 0) return listTest('k.key', []);
  // The unary `+` stops SQLite from using the value index here: `Planner` chooses the index that drives the query.
  const test = tables.ready.lookups.includes(leaf.path) ? valueTest('+value', leaf) : undefined;
  return test && sql`(SELECT 1 FROM ${tables.lookup(leaf.path)} WHERE key = k.key AND ${test})`;
}

function valueTest(column: string, leaf: FieldCondition): Sql | undefined {
  switch (leaf.op) {
    case '$exists':
      return sql`${column} IS NOT NULL`;
    case '$in':
      return leaf.operand.every(isScalar) ? listTest(column, leaf.operand) : undefined;
    case '$gt':
    case '$gte':
    case '$lt':
    case '$lte':
      return sql`(${column} ${SIGNS[leaf.op]} ${value(orderKeyOf(leaf.operand))} AND ${typeTest(column, leaf.operand)})`;
    default:
      return undefined;
  }
}

function listTest(column: string, list: Scalar[]): Sql | undefined {
  const keys = list.map(orderKeyOf);
  // SQLite folds `IN ()` away with the conditions around it, and then refuses the index that was chosen for those.
  if (keys.length > 0 && keys.length <= MAX_LISTED) return sql`${column} IN (${join(keys.map(value), ', ')})`;
  if (!keys.every((key) => typeof key === 'string' || Number.isSafeInteger(key))) return undefined;
  return sql`${column} IN (SELECT atom FROM json_each(${value(JSON.stringify(keys))}))`;
}

/** Restricts a range to values of its bound's type, as MongoDB does. See `OrderKey` for the encoding. */
function typeTest(column: string, bound: Scalar): Sql {
  if (typeof bound === 'string') return sql`typeof(${column}) = 'text'`;
  if (typeof bound === 'boolean') return sql`+${column} >= ${value(orderKeyOf(false))}`;
  return sql`+${column} > ${value(NULL_KEY)} AND +${column} < ''`;
}
