import { type Condition, conjunctsOf, type FieldCondition } from '../query/condition.ts';
import { join, type Sql, sql } from './sql.ts';

/** A SQL test that every match passes. Unless it is `exact`, other records may too, and must be tested in memory. */
export type Where = { test: Sql; exact: boolean };

/** How one database tests fields. `isNegated` is true within a `$nor`, where no index can narrow the search. */
export interface FieldTests {
  /** The planner sees only this many tests of one `AND`. The rest are hidden from it, and only filter rows. */
  maxPlanned?: number;
  /** Tests that each decide several conditions at once. `uses` lists the ones that a test covers. */
  combined(conditions: Condition[], isNegated: boolean): (Where & { uses: Condition[] })[];
  /** The test for one condition, or undefined if SQL cannot narrow by it. */
  single(leaf: FieldCondition, isNegated: boolean): Where | undefined;
}

export const SIGNS = { $gt: '>', $gte: '>=', $lt: '<', $lte: '<=' };

/** Translates a condition into SQL, as far as the database's field tests allow. */
export function whereOf(condition: Condition, fields: FieldTests, isNegated = false): Where {
  const conditions = conjunctsOf(condition);
  const combined = fields.combined(conditions, isNegated);
  const others = conditions
    .filter((it) => !combined.some(({ uses }) => uses.includes(it)))
    .map((it) =>
      'parts' in it
        ? choiceWhere(it.op, it.parts, fields, isNegated)
        : (fields.single(it, isNegated) ?? { test: sql`TRUE`, exact: false }),
    );
  const hidden = others.splice(fields.maxPlanned ?? others.length);
  const parts = [...others, ...combined];
  if (hidden.length > 0)
    parts.push({ test: sql`(${joinTests(hidden, ' AND ')} IS TRUE)`, exact: hidden.every(({ exact }) => exact) });
  return { test: joinTests(parts, ' AND '), exact: parts.every(({ exact }) => exact) };
}

/** Translates `$or` or `$nor`. A `$nor` negates only its exact parts, as negating a superset would lose matches. */
function choiceWhere(op: string, conditions: Condition[], fields: FieldTests, isNegated: boolean): Where {
  const parts = conditions.map((condition) => whereOf(condition, fields, isNegated || op === '$nor'));
  const certain = parts.filter(({ exact }) => exact);
  const exact = certain.length === parts.length;
  if (op === '$or') return { test: joinTests(parts, ' OR '), exact };
  // A test on a missing value is NULL, which plain NOT would leave NULL.
  return { test: certain.length > 0 ? sql`(${joinTests(certain, ' OR ')} IS NOT TRUE)` : sql`TRUE`, exact };
}

function joinTests(parts: Where[], separator: string): Sql {
  const tests = parts.map(({ test }) => test);
  return tests.length > 0 ? sql`(${join(tests, separator)})` : sql`TRUE`;
}
