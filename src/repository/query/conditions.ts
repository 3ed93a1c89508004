/** Turns a caller's query over nodes into conditions on the stored records that hold them. */

import { isObject } from '../../shared/json.ts';
import { checkFilter, mapFilterPaths } from '../../store/filter.ts';
import type { Page } from '../../store/list.ts';
import type { Filter } from '../../store/store.ts';
import { approvedId, publishedId, recordId } from '../records.ts';

/** Validates a query and prefixes its paths with `node.`. A condition on `_doc` also becomes a look-up by id. */
export function nodeConditions(branch: string, query: Filter): Filter[] {
  checkFilter(query);
  const ids = listedStrings(query._doc);
  return [mapFilterPaths(query, (path) => `node.${path}`), ...(ids ? [onlyNodes(branch, ids)] : [])];
}

/** Prefixes the paths of the page's sort with `node.`. */
export function nodePage(page: Page): Page {
  if (!page.sort) return page;
  return {
    ...page,
    sort: Object.fromEntries(Object.entries(page.sort).map(([path, order]) => [`node.${path}`, order])),
  };
}

/** A condition that matches only the records of these nodes and of their copies. */
export function onlyNodes(branch: string, ids: Iterable<string>): Filter {
  return {
    _id: { $in: [...ids].flatMap((id) => [recordId, approvedId, publishedId].map((toId) => toId(branch, id))) },
  };
}

/** The strings that a condition of the form `'a'`, `{$eq: 'a'}` or `{$in: ['a', 'b']}` matches; else `undefined`. */
export function listedStrings(condition: Filter[string]): string[] | undefined {
  const isOperator = isObject(condition) && Object.keys(condition).length === 1;
  const names = isOperator ? (condition.$in ?? [condition.$eq]) : [condition];
  return Array.isArray(names) && names.every((name) => typeof name === 'string') ? names : undefined;
}
