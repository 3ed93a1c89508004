/** Turns a caller's query over nodes into conditions on the stored records that hold them. */

import { isObject } from '../../base/json.ts';
import { checkFilter, mapFilterPaths } from '../../store/filter.ts';
import type { Page } from '../../store/list.ts';
import type { Filter } from '../../store/store.ts';
import { approvedId, recordId } from '../records.ts';

/** A user's query over nodes, as conditions on the records that hold them. */
export function nodeConditions(branch: string, query: Filter): Filter[] {
  checkFilter(query);
  const ids = namesIn(query._doc);
  return [mapFilterPaths(query, (path) => `node.${path}`), ...(ids ? [keptTo(branch, ids)] : [])];
}

export function nodePage(page: Page): Page {
  if (!page.sort) return page;
  return { ...page, sort: Object.fromEntries(Object.entries(page.sort).map(([path, way]) => [`node.${path}`, way])) };
}

/** A condition that admits only the records of these nodes, and of their approved copies. */
export function keptTo(branch: string, ids: Iterable<string>): Filter {
  return { _id: { $in: [...ids].flatMap((id) => [recordId(branch, id), approvedId(branch, id)]) } };
}

/** The strings of a condition that is a string, or only an `$eq` or an `$in` of strings. */
export function namesIn(condition: Filter[string]): string[] | undefined {
  const isOperator = isObject(condition) && Object.keys(condition).length === 1;
  const names = isOperator ? (condition.$in ?? [condition.$eq]) : [condition];
  return Array.isArray(names) && names.every((name) => typeof name === 'string') ? names : undefined;
}
