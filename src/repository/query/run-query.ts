import { type List, listRecords, type Page, scan } from '../../store/list.ts';
import type { Filter, Store } from '../../store/store.ts';
import type { Branch, QueryOptions } from '../branch.ts';
import { indexedNodes } from '../definitions/indexed-paths.ts';
import type { Engine } from '../engine.ts';
import { intercept, type QueryContext, type ResolveContext } from '../interceptor.ts';
import type { ContentNode } from '../node.ts';
import { NOT_WITHHELD } from '../reader-copies.ts';
import { NODES } from '../records.ts';
import { rankedPage, searchCondition } from '../search/search.ts';
import { collatedIds } from './collation.ts';
import { listedStrings, nodeConditions, nodePage, onlyNodes } from './conditions.ts';
import { projection } from './projection.ts';
import { checkScanLimit } from './scan-limit.ts';

type MatchPage = Pick<List<ContentNode>, 'rows' | 'total_rows'>;

/** Implements `Branch.query`: runs the `query` interceptors around one paged query of the store. */
export async function runQuery(
  engine: Engine,
  branch: Branch,
  request: QueryOptions & { query: Filter; page: Page },
): Promise<List<ContentNode>> {
  const { store, interceptors } = engine;
  const { page, search, among, matchesPrefix, collation, maxScanned } = request;
  const { _fields, ...fullQuery } = request.query;
  const project = projection(_fields);
  const { named, rest: query } = await extractNamedNodes(branch, fullQuery);
  const scopes = [...(request.scopes ?? [])];
  for (const ids of [among, named]) {
    if (ids) scopes.push(onlyNodes(branch.key, (await candidatesFor(engine, branch, ids)).keys()));
  }
  const context: QueryContext = {
    operation: 'query',
    caller: branch.caller,
    branch,
    query,
    page,
    scopes,
    includeApproved: false,
    rows: [],
    total: 0,
  };
  await intercept(interceptors, context, async () => {
    const conditions = [...nodeConditions(branch.key, context.query), ...context.scopes];
    if (search !== undefined) conditions.push(searchCondition(search, matchesPrefix));
    const find = async (hidesDrafts: boolean): Promise<MatchPage> => {
      const kinds = ['node', ...(context.includeApproved ? ['approved'] : []), ...(hidesDrafts ? ['published'] : [])];
      const filter = {
        branch: branch.key,
        kind: { $in: kinds },
        $and: [...conditions],
        ...(hidesDrafts && NOT_WITHHELD),
      };
      if (maxScanned !== undefined) {
        const nodes = indexedNodes((await branch.dictionary()).all());
        await checkScanLimit(store, nodes, { filter, page: nodePage(page), isCollated: !!collation }, maxScanned);
      }
      if (context.order) return orderedPage(store, filter, page, context.order);
      if (collation && page.sort && page.limit > 0)
        return pageOfIds(store, await collatedIds(store, branch, filter, page.sort, collation), page);
      if (search !== undefined && !page.sort) return rankedPage(store, filter, page, search);
      return listRecords(store, NODES, { ...nodePage(page), filter }, ({ node }) => node);
    };
    const hidesDrafts = await branch.hidesDrafts();
    let found = await find(hidesDrafts);
    // The branch's first draft may have been saved while the query ran.
    if (!hidesDrafts && (await branch.hidesDrafts())) found = await find(true);
    context.rows = found.rows;
    context.total = found.total_rows;
  });
  return { rows: context.rows.map(project), size: context.rows.length, total_rows: context.total, offset: page.skip };
}

/** Runs the `resolve` interceptors. Maps each of `ids`, and each stand-in for one, to the id that it stands for. */
export async function candidatesFor(
  engine: Engine,
  branch: Branch,
  ids: readonly string[],
): Promise<Map<string, string>> {
  const candidates = new Map(ids.map((id) => [id, id]));
  const context: ResolveContext = { operation: 'resolve', caller: branch.caller, branch, candidates };
  await intercept(engine.interceptors, context, async () => {});
  return candidates;
}

/**
 * Takes a top-level condition that lists `_doc`s or `_qname`s out of the query, and returns those nodes' `_doc`s. Left
 * in the query, it would exclude their stand-ins: a translation has a `_doc` and a QName of its own.
 */
async function extractNamedNodes(branch: Branch, query: Filter): Promise<{ named?: string[]; rest: Filter }> {
  const key = query._doc === undefined ? '_qname' : '_doc';
  const { [key]: condition, ...rest } = query;
  const names = listedStrings(condition);
  if (!names) return { rest: query };
  if (key === '_doc') return { named: names, rest };
  const found = await Promise.all(names.map((name) => branch.find(name)));
  return { named: found.flatMap((node, at) => (node && node._qname === names[at] ? node._doc : [])), rest };
}

/** One page in the order of `QueryContext.order`. It scans all matches, but keeps only their ids in memory. */
async function orderedPage(
  store: Store,
  filter: Filter,
  page: Page,
  order: NonNullable<QueryContext['order']>,
): Promise<MatchPage> {
  const matches: { id: string; rank: number }[] = [];
  for await (const { id, data } of scan(store, NODES, filter)) {
    const rank = order(data.node);
    if (rank !== undefined) matches.push({ id, rank });
  }
  const ids = matches.sort((a, b) => a.rank - b.rank).map(({ id }) => id);
  if (page.sort)
    return listRecords(store, NODES, { ...nodePage(page), filter: { _id: { $in: ids } } }, ({ node }) => node);
  return pageOfIds(store, ids, page);
}

async function pageOfIds(store: Store, ids: string[], page: Page): Promise<MatchPage> {
  const records = await store.getMany(NODES, ids.slice(page.skip, page.skip + page.limit));
  return { rows: records.flatMap((record) => record?.data.node ?? []), total_rows: ids.length };
}
