import {
  type Branch,
  type ContentNode,
  canonicalLocale,
  checker,
  compileFilter,
  type FeatureRequest,
  type Filter,
  type JsonObject,
  type List,
  nameKeysOf,
  scanRecords,
} from 'dragoman-cms/feature';
import { targetOf } from 'dragoman-cms/features/translation';
import type { NodeStatus, StatusRow } from 'dragoman-cms/translation';
import { planFor } from '../plan.ts';
import { PROGRESS } from '../records.ts';
import { LOCALE, STRING } from '../schemas.ts';
import { statusOf } from './status.ts';

type OverviewFilter = {
  query?: Filter;
  search?: string;
  state?: StatusRow['state'];
  locale?: string;
  matchesPrefix?: boolean;
  collation?: string;
};

export const OVERVIEW_BODY: JsonObject = {
  type: 'object',
  properties: {
    query: { type: 'object' },
    search: STRING,
    state: { enum: ['current', 'pending', 'missing', 'stale', 'failed'] },
    locale: LOCALE,
    matchesPrefix: { type: 'boolean', description: 'The last word of `search` also matches words that start with it' },
    collation: { ...LOCALE, description: 'The locale by whose rules `sort` orders text' },
  },
  additionalProperties: false,
};

const checkBody = checker<OverviewFilter>('The body', OVERVIEW_BODY);

/**
 * The language code for "no linguistic content". Nothing is translated into it, so a query in this locale returns the
 * masters and none of their translations.
 */
const NO_LANGUAGE = 'zxx';

/**
 * Lists masters and plain nodes, each with the status of its translations. With a `search` or `state`, at most
 * `limits.pageRows` nodes are found in all.
 */
export async function overview(request: FeatureRequest): Promise<List<NodeStatus>> {
  const { branch, body, page } = request;
  const filter = checkBody(body);
  const query = { $and: [filter.query ?? {}, { _type: { $nin: ['d:type', 'd:feature', 'd:association'] } }] };
  const ids = filter.search || filter.state ? await matchingIds(request, filter, query) : undefined;
  const { skip, limit, sort } = page();
  // Without a sort, matches keep the order in which they were found.
  const shown = ids && !sort ? ids.slice(skip, skip + limit) : undefined;
  const list = await branch
    .askedWith({ locale: NO_LANGUAGE })
    .query(ids ? { _doc: { $in: shown ?? ids } } : query, shown ? { skip: 0, limit } : page(), {
      collation: filter.collation && canonicalLocale(filter.collation),
    });
  const nodes = shown?.flatMap((id) => list.rows.find(({ _doc }) => _doc === id) ?? []) ?? list.rows;
  const rows = await Promise.all(
    nodes.map(async (node) => ({ node: outline(node), status: await statusRows(request, node) })),
  );
  return { rows, size: rows.length, total_rows: ids?.length ?? list.total_rows, offset: skip };
}

/** The ids of the nodes that match the query, the search and the state. */
async function matchingIds(request: FeatureRequest, filter: OverviewFilter, query: Filter): Promise<string[]> {
  const { branch } = request;
  const locale = filter.locale && canonicalLocale(filter.locale);
  const matches = compileFilter(query);
  const isInState = (row: StatusRow): boolean => row.state === filter.state && (!locale || row.locale === locale);
  const found = new Set<string>();
  for await (const id of candidates(branch, filter, query)) {
    const node = found.has(id) ? undefined : await branch.find(id);
    if (!node || !matches(node) || (filter.state && !(await statusRows(request, node)).some(isInState))) continue;
    if (found.add(id).size === branch.limits.pageRows) break;
  }
  return [...found];
}

/** Ids that may match, possibly repeated, from the narrowest source available. `matchingIds` checks each one. */
async function* candidates(
  branch: Branch,
  { search, state, matchesPrefix }: OverviewFilter,
  query: Filter,
): AsyncGenerator<string> {
  if (search) {
    const page = { skip: 0, limit: branch.limits.pageRows };
    const { rows } = await branch.askedWith({ locale: 'default' }).query({}, page, { search, matchesPrefix });
    yield* rows.map((node) => targetOf(node)?.master ?? node._doc);
  } else if (state === 'missing') {
    for await (const node of branch.scan(query)) if (!targetOf(node)) yield node._doc;
  } else {
    for await (const { data } of scanRecords(branch.store, PROGRESS, { branch: branch.key, state })) yield data.master;
  }
}

async function statusRows(request: FeatureRequest, node: ContentNode): Promise<StatusRow[]> {
  return statusOf(request, await planFor(request.branch, node), true);
}

/** A node reduced to its title, or whatever else names it, and its `_` keys. */
export function outline(node: ContentNode): JsonObject {
  const kept = ['title', ...nameKeysOf(node)];
  return Object.fromEntries(Object.entries(node).filter(([key]) => kept.includes(key) || key.startsWith('_')));
}
