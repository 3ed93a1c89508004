import { DragomanError } from '../../../base/errors.ts';
import { DIRECTIONS, findRelatives, listAssociations } from '../../../repository/associations/find.ts';
import { TRAVERSAL_SCHEMA, traverse } from '../../../repository/associations/traverse.ts';
import type { Association, ContentNode } from '../../../repository/node.ts';
import type { List } from '../../../store/list.ts';
import type { BranchRequest, CoreBranchRoute } from '../../branch-route.ts';
import { FILTER, NODE, NODE_LIST, OBJECT, PAGE_QUERY, text } from '../../schemas.ts';

const ASSOCIATION_FILTER_QUERY = {
  type: text('An association type, which includes its subtypes'),
  direction: { enum: DIRECTIONS, default: 'ANY' },
};

const TARGET_QUERY = {
  node: text('The target', { required: true }),
  type: text('The association type', { default: 'a:linked' }),
  directionality: { enum: ['DIRECTED', 'UNDIRECTED'] },
};

function associate({ branch, param, query, object }: BranchRequest): Promise<Association> {
  const body = object();
  const { type: _type = body._type ?? 'a:linked', directionality = body.directionality } = query;
  const target = query.node || noTarget();
  return branch.write((changes) => changes.associate(param('node'), target, { ...body, _type, directionality }));
}

function unassociate({ branch, param, query }: BranchRequest): Promise<void> {
  const { type = 'a:linked', directionality } = query;
  const other = query.node || noTarget();
  return branch.write(async (changes) => {
    const [from, to] = [(await changes.get(param('node')))._doc, (await changes.get(other))._doc];
    const isMatch = (it: Association): boolean =>
      it._type === type &&
      it.directionality === (directionality ?? it.directionality) &&
      ((it.source === from && it.target === to) ||
        (it.source === to && it.target === from && it.directionality === 'UNDIRECTED'));
    const matches = (await changes.associations(to)).filter(isMatch);
    if (matches.length === 0) throw new DragomanError('not-found', `No ${type} leads from node ${from} to node ${to}`);
    for (const { _doc } of matches) await changes.delete(_doc);
  });
}

function noTarget(): never {
  throw new DragomanError('invalid', 'Name the other node with the "node" parameter');
}

async function relatives({ branch, param, query, object, page }: BranchRequest): Promise<List<ContentNode>> {
  const { _doc } = await branch.get(param('node'));
  return branch.query(object(), page(), { among: await findRelatives(branch, _doc, query) });
}

export const associationRoutes: CoreBranchRoute[] = [
  {
    method: 'POST',
    path: '/nodes/:node/associate',
    role: 'editor',
    summary: 'Associate a node with another',
    query: TARGET_QUERY,
    body: { ...OBJECT, description: 'The properties of the association' },
    reply: NODE,
    handle: associate,
  },
  {
    method: 'POST',
    path: '/nodes/:node/unassociate',
    role: 'editor',
    summary: 'Delete the associations of one type from a node to another',
    query: TARGET_QUERY,
    handle: unassociate,
  },
  {
    method: 'GET',
    path: '/nodes/:node/associations',
    role: 'reader',
    summary: 'List the associations of a node',
    query: { ...ASSOCIATION_FILTER_QUERY, ...PAGE_QUERY },
    reply: NODE_LIST,
    handle: async ({ branch, param, query, page }) =>
      listAssociations(branch, (await branch.get(param('node')))._doc, query, page()),
  },
  {
    method: 'GET',
    path: '/nodes/:node/relatives',
    role: 'reader',
    summary: 'List the nodes that a node is associated with',
    operation: 'query',
    query: { ...ASSOCIATION_FILTER_QUERY, ...PAGE_QUERY },
    reply: NODE_LIST,
    handle: relatives,
  },
  {
    method: 'POST',
    path: '/nodes/:node/relatives/query',
    role: 'reader',
    summary: 'Find among the nodes that a node is associated with',
    operation: 'query',
    query: { ...ASSOCIATION_FILTER_QUERY, ...PAGE_QUERY },
    body: FILTER,
    reply: NODE_LIST,
    handle: relatives,
  },
  {
    method: 'POST',
    path: '/nodes/:node/traverse',
    role: 'reader',
    summary: 'The nodes and associations within some hops of a node',
    operation: 'query',
    body: { type: 'object', properties: { traverse: TRAVERSAL_SCHEMA } },
    reply: {
      type: 'object',
      properties: { nodes: { additionalProperties: NODE }, associations: { additionalProperties: NODE } },
    },
    handle: ({ branch, param, object }) => traverse(branch, param('node'), object().traverse ?? object()),
  },
];
