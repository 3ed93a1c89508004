import { DragomanError } from '../../base/errors.ts';
import type { Query } from '../store.ts';
import { type Condition, checkPath, parseFilter } from './condition.ts';

export type SortField = { path: string; direction: 1 | -1 };

/** A validated query. Its sort always ends with `_id`, so the order is total. Its limit may be `Infinity`. */
export type ParsedQuery = { condition: Condition; sort: SortField[]; skip: number; limit: number };

/** MongoDB sorts by 32 fields at most, and one of them is the id. */
const MAX_SORT_FIELDS = 31;

/** Validates a query and fills in its defaults. Throws `invalid` for a bad filter, sort, skip or limit. */
export function parseQuery({ filter = {}, sort = {}, skip = 0, limit = Number.POSITIVE_INFINITY }: Query): ParsedQuery {
  const fields = Object.entries(sort).map(([path, direction]) => ({ path, direction }));
  if (fields.length > MAX_SORT_FIELDS) refuse(`A sort may have at most ${MAX_SORT_FIELDS} fields`);
  for (const { path, direction } of fields) {
    checkPath(path);
    if (direction !== 1 && direction !== -1) refuse(`The sort direction of "${path}" must be 1 or -1`);
  }
  if (!isCount(skip)) refuse('skip must be a whole number');
  if (!isCount(limit) && limit !== Number.POSITIVE_INFINITY) refuse('limit must be a whole number');
  fields.push({ path: '_id', direction: 1 });
  const last = fields.findIndex(({ path }) => path === '_id');
  return { condition: parseFilter(filter), sort: fields.slice(0, last + 1), skip, limit };
}

function isCount(value: number): boolean {
  return Number.isSafeInteger(value) && value >= 0;
}

function refuse(message: string): never {
  throw new DragomanError('invalid', message);
}
