import { checkFilter, mapFilterPaths } from '../../store/filter.ts';
import type { Page } from '../../store/list.ts';
import type { Filter } from '../../store/store.ts';
import { keptTo, namesIn } from './among.ts';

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
