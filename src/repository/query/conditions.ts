import { isObject } from '../../base/json.ts';
import { checkFilter, mapFilterPaths } from '../../store/filter.ts';
import type { Page } from '../../store/list.ts';
import type { Filter } from '../../store/store.ts';
import { approvedId, recordId } from '../records.ts';

/** A user's query over nodes, as conditions on the records that hold them. */
export function nodeConditions(branch: string, query: Filter): Filter[] {
  checkFilter(query);
  const conditions = [mapFilterPaths(query, (path) => `node.${path}`)];
  const ids = isObject(query._doc) ? query._doc.$in : [query._doc];
  if (Array.isArray(ids) && ids.every((id) => typeof id === 'string')) {
    conditions.push({ _id: { $in: ids.flatMap((id) => [recordId(branch, id), approvedId(branch, id)]) } });
  }
  return conditions;
}

export function nodePage(page: Page): Page {
  if (!page.sort) return page;
  return { ...page, sort: Object.fromEntries(Object.entries(page.sort).map(([path, way]) => [`node.${path}`, way])) };
}
