import { checker, type FeatureRequest, type FeatureRoute, listSchema, PAGE_QUERY } from 'dragoman-cms/feature';
import { countEntriesIn, entriesAlongPath, entriesIn, filedIdOf, ROOT } from './entries.ts';
import { MOVE_SCHEMA, move } from './move.ts';
import { pathOf } from './names.ts';
import { TREE_BODY, tree } from './tree.ts';

const TEXT = { type: 'string' };
const FLAG = { type: 'boolean' };
const LOCALE = { ...TEXT, description: 'Gives the nodes as a query in this locale does' };

const COUNT_BODY = {
  type: 'object',
  required: ['nodes'],
  properties: { nodes: { type: 'array', maxItems: 200, items: TEXT } },
  additionalProperties: false,
};

const checkCountBody = checker<{ nodes: string[] }>('The body', COUNT_BODY);

async function countChildren({ branch, body }: FeatureRequest): Promise<Record<string, number>> {
  const { nodes } = checkCountBody(body);
  return Object.fromEntries(await Promise.all(nodes.map(async (id) => [id, await countEntriesIn(branch, id)])));
}

/** The `_doc` under which the route's node is filed. */
async function addressedId({ branch, param }: FeatureRequest): Promise<string> {
  return filedIdOf(await branch.get(param('node')));
}

/** A node's path from each folder above it, by the id of that folder. */
async function pathsOf(request: FeatureRequest): Promise<Record<string, string>> {
  const id = await addressedId(request);
  const entries = await entriesAlongPath(request.branch, id);
  const names = entries.map(({ name }) => name);
  return id === ROOT
    ? { [ROOT]: '/' }
    : Object.fromEntries(entries.map(({ folder }, at) => [folder, pathOf(names.slice(at))]));
}

export const routes: FeatureRoute[] = [
  {
    method: 'GET',
    path: '/nodes/:node/children',
    role: 'reader',
    summary: 'List the nodes in a folder',
    query: { ...PAGE_QUERY, locale: LOCALE },
    reply: listSchema({ type: 'object' }),
    async handle(request) {
      const entries = await entriesIn(request.branch, await addressedId(request));
      return request.branch.query({}, request.page(), { among: entries.map(({ node }) => node) });
    },
  },
  {
    method: 'POST',
    path: '/children/count',
    role: 'translator',
    summary: 'How many children each of these nodes has, by `_doc`',
    body: COUNT_BODY,
    reply: { type: 'object', additionalProperties: { type: 'integer' } },
    handle: countChildren,
  },
  {
    method: 'GET',
    path: '/nodes/:node/path',
    role: 'reader',
    summary: 'The path of a node',
    query: { rootNodeId: { ...TEXT, default: ROOT } },
    reply: { type: 'object', properties: { path: { type: ['string', 'null'] } } },
    async handle(request) {
      const { _doc } = await request.branch.get(request.query.rootNodeId ?? ROOT);
      return { path: (await pathsOf(request))[_doc] ?? null };
    },
  },
  {
    method: 'GET',
    path: '/nodes/:node/paths',
    role: 'reader',
    summary: 'The path of a node from each folder above it',
    reply: { type: 'object', properties: { paths: { type: 'object', additionalProperties: TEXT } } },
    handle: async (request) => ({ paths: await pathsOf(request) }),
  },
  {
    method: 'POST',
    path: '/nodes/:node/tree',
    role: 'reader',
    summary: 'The folders and nodes below a node',
    query: {
      locale: LOCALE,
      depth: { type: 'integer', minimum: -1, default: 1, description: 'Levels to open, or -1 for all' },
      base: { ...TEXT, description: 'The path at which the tree starts' },
      leaf: { ...TEXT, description: 'A path that is opened whatever the depth' },
      containers: { ...FLAG, description: 'Only folders' },
      properties: { ...FLAG, description: "Adds each node's `properties`" },
      object: { ...FLAG, description: 'Adds each whole node as `_object`' },
    },
    body: TREE_BODY,
    reply: { type: 'object' },
    handle: tree,
  },
  {
    method: 'POST',
    path: '/movenodes',
    role: 'editor',
    summary: 'Move nodes into a folder, all or none',
    body: MOVE_SCHEMA,
    handle: ({ branch, body }) => branch.write((changes) => move(changes, body)),
  },
];
