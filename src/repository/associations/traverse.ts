import { checkLimit } from '../../base/limits.ts';
import { checker } from '../../base/validation.ts';
import type { JsonObject } from '../../shared/json.ts';
import type { Branch } from '../branch.ts';
import { type Association, BASE_TYPE, type ContentNode } from '../node.ts';
import { type AssociationFilter, DIRECTIONS, findAssociations } from './find.ts';

type TraversalConfig = { associations?: Record<string, string>; depth?: number; types?: string[]; filter?: string };

export const TRAVERSAL_SCHEMA: JsonObject = {
  type: 'object',
  properties: {
    associations: {
      type: 'object',
      description: 'The direction in which to follow each association type; without it, all are followed both ways',
      additionalProperties: { enum: DIRECTIONS },
    },
    depth: { type: 'integer', minimum: -1, default: 1, description: 'The most hops, or -1 for any number' },
    types: { type: 'array', items: { type: 'string' }, description: 'Only nodes of these types are given' },
    filter: { enum: ['ALL', 'ALL_BUT_START_NODE'] },
  },
};

const checkConfig = checker<TraversalConfig>('The traversal', TRAVERSAL_SCHEMA);

/**
 * The reply to a traversal. `nodes` is keyed by the `_doc` that the associations name, even where the value is a
 * stand-in such as a translation.
 */
type Traversal = {
  node: string;
  config: TraversalConfig;
  node_count: number;
  nodes: Record<string, ContentNode>;
  association_count: number;
  associations: Record<string, Association>;
};

/** Finds the nodes within `depth` hops of a node, and the associations that lead to them. */
export async function traverse(branch: Branch, id: string, given: unknown): Promise<Traversal> {
  const config = checkConfig(given);
  const { _doc: start } = await branch.get(id);
  const { reached, followed } = await walk(branch, start, config);
  if (config.filter === 'ALL_BUT_START_NODE') reached.delete(start);
  const dictionary = await branch.dictionary();
  const { types = [] } = config;
  const isWanted = ({ _type }: ContentNode): boolean =>
    types.length === 0 ||
    [BASE_TYPE, ...dictionary.lineage(_type).map((it) => it._qname)].some((it) => types.includes(it));
  const nodes = [...(await branch.readMany([...reached]))].filter(([, node]) => isWanted(node));
  return {
    node: start,
    config,
    node_count: nodes.length,
    nodes: Object.fromEntries(nodes),
    association_count: followed.size,
    associations: Object.fromEntries(followed),
  };
}

/** Breadth-first search. Throws once it has reached more nodes than fit on a page. */
async function walk(
  branch: Branch,
  start: string,
  { associations, depth = 1 }: TraversalConfig,
): Promise<{ reached: Set<string>; followed: Map<string, Association> }> {
  const filters: AssociationFilter[] = associations
    ? Object.entries(associations).map(([type, direction]) => ({ type, direction }))
    : [{}];
  const reached = new Set([start]);
  const followed = new Map<string, Association>();
  for (let hops = 0, frontier = [start]; hops !== depth && frontier.length > 0; hops++) {
    const found = (await Promise.all(filters.map((filter) => findAssociations(branch, frontier, filter)))).flat();
    for (const association of found) followed.set(association._doc, association);
    frontier = [...new Set(found.flatMap(({ source, target }) => [source, target]))].filter((it) => !reached.has(it));
    for (const id of frontier) reached.add(id);
    checkLimit(branch.limits, 'pageRows', reached.size);
  }
  return { reached, followed };
}
