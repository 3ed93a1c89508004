import { type Condition, conjunctsOf, type FieldCondition } from '../query/condition.ts';
import type { SortField } from '../query/parse-query.ts';
import { isScalar, NULL_KEY, orderKeyOf, type Scalar } from '../query/values.ts';
import { join, type Sql, sql, value } from './sql.ts';
import type { Tables } from './tables.ts';
import { wordSearches } from './words.ts';

/**
 * A SQL test on the row `k` of the keys table. Every match passes it. Unless it is `exact`, other records may pass too,
 * and the caller must test them in memory.
 */
type Where = { test: Sql; exact: boolean };

/** Longer `IN` lists are bound as one JSON array, in place of a placeholder for each value. */
const MAX_LISTED = 16;
const SIGNS = { $gt: '>', $gte: '>=', $lt: '<', $lte: '<=' };

/** Translates a condition into SQL, as far as the collection's indexes allow. */
export function whereOf(condition: Condition, tables: Tables): Where {
  const conditions = conjunctsOf(condition);
  const searches = wordSearches(conditions, tables);
  const others = conditions.filter((it) => !searches.some(({ uses }) => uses.includes(it)));
  const parts = [
    ...others.map((it) => ('parts' in it ? choiceWhere(it.op, it.parts, tables) : leafWhere(it, tables))),
    ...searches.map(({ keys }) => ({ test: sql`+k.key IN (${keys})`, exact: true })),
  ];
  return { test: joinTests(parts, ' AND '), exact: parts.every(({ exact }) => exact) };
}

/** Translates `$or` or `$nor`. A `$nor` negates only its exact parts, as negating a superset would lose matches. */
function choiceWhere(op: string, conditions: Condition[], tables: Tables): Where {
  const parts = conditions.map((condition) => whereOf(condition, tables));
  const certain = parts.filter(({ exact }) => exact);
  const exact = certain.length === parts.length;
  if (op === '$or') return { test: joinTests(parts, ' OR '), exact };
  // A test on a missing value is NULL, which plain NOT would leave NULL.
  return { test: certain.length > 0 ? sql`(${joinTests(certain, ' OR ')} IS NOT TRUE)` : sql`1`, exact };
}

function leafWhere(leaf: FieldCondition, tables: Tables): Where {
  const test = leafTest(leaf, tables);
  return { test: test ?? sql`1`, exact: test !== undefined };
}

function joinTests(parts: Where[], separator: string): Sql {
  const tests = parts.map(({ test }) => test);
  return tests.length > 0 ? sql`(${join(tests, separator)})` : sql`1`;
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
