/** Turns a caller's query over nodes into conditions on the stored records that hold them. */

import { isObject } from '../../base/json.ts';
import { checkFilter, mapFilterPaths } from '../../store/filter.ts';
import type { Page } from '../../store/list.ts';
import type { Filter } from '../../store/store.ts';
import type { Branch } from '../branch.ts';
import type { Engine } from '../engine.ts';
import { intercept, type ResolveContext } from '../interceptor.ts';
import { approvedId, recordId } from '../records.ts';

type Candidates = ResolveContext['candidates'];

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

/** The nodes that may be rows for these, each with the one that it answers for. */
export async function candidatesFor(engine: Engine, branch: Branch, ids: readonly string[]): Promise<Candidates> {
  const candidates = new Map(ids.map((id) => [id, id]));
  const context: ResolveContext = { operation: 'resolve', caller: branch.caller, branch, candidates };
  await intercept(engine.interceptors, context, async () => {});
  return candidates;
}

/** A condition that admits only the records of these nodes, and of their approved copies. */
export function keptTo(branch: string, ids: Iterable<string>): Filter {
  return { _id: { $in: [...ids].flatMap((id) => [recordId(branch, id), approvedId(branch, id)]) } };
}

/** The strings of a condition that is a string, or only an `$eq` or an `$in` of strings. */
function namesIn(condition: Filter[string]): string[] | undefined {
  const isOperator = isObject(condition) && Object.keys(condition).length === 1;
  const names = isOperator ? (condition.$in ?? [condition.$eq]) : [condition];
  return Array.isArray(names) && names.every((name) => typeof name === 'string') ? names : undefined;
}

/** Splits off a top-level `_doc` or `_qname` that names nodes, as what answers for those has names of its own. */
export async function splitNamed(branch: Branch, query: Filter): Promise<{ named?: string[]; rest: Filter }> {
  const key = query._doc === undefined ? '_qname' : '_doc';
  const { [key]: condition, ...rest } = query;
  const names = namesIn(condition);
  if (!names) return { rest: query };
  if (key === '_doc') return { named: names, rest };
  const found = await Promise.all(names.map((name) => branch.find(name)));
  return { named: found.flatMap((node, at) => (node && node._qname === names[at] ? node._doc : [])), rest };
}
