import { DragomanError } from '../../../base/errors.ts';
import type { ContentNode } from '../../../repository/node.ts';
import { applyJsonPatch } from '../../../repository/patch.ts';
import { type JsonObject, own } from '../../../shared/json.ts';
import type { BranchRequest, CoreBranchRoute } from '../../branch-route.ts';
import { component, FILTER, NODE, NODE_LIST, OBJECT, PAGE_QUERY, text } from '../../schemas.ts';

/**
 * Reads a node and saves `change(node)` in one commit. After a concurrent write, `change` runs again on the new node.
 */
function edit(
  { branch, param, changeset }: BranchRequest,
  change: (node: ContentNode) => JsonObject,
): Promise<ContentNode> {
  return branch.write(async (changes) =>
    changes.update(param('node'), change(await changes.get(param('node'))), { changeset }),
  );
}

/**
 * Many writes here need only the translator role. The write path then checks each node, and lets a translator change
 * only translations in their own locales.
 */
export const nodeRoutes: CoreBranchRoute[] = [
  {
    method: 'GET',
    path: '/nodes/:node',
    role: 'reader',
    summary: 'Read a node',
    operation: 'read',
    reply: NODE,
    handle: ({ branch, param }) => branch.read(param('node')),
  },
  {
    method: 'GET',
    path: '/nodes',
    role: 'reader',
    summary: 'List nodes',
    operation: 'query',
    query: PAGE_QUERY,
    reply: NODE_LIST,
    handle: ({ branch, page }) => branch.query({}, page()),
  },
  {
    method: 'POST',
    path: '/nodes/query',
    role: 'reader',
    summary: 'Find nodes with a MongoDB query',
    operation: 'query',
    query: PAGE_QUERY,
    body: FILTER,
    reply: NODE_LIST,
    handle: ({ branch, object, page }) => branch.query(object(), page()),
  },
  {
    method: 'PUT',
    path: '/nodes/:node',
    role: 'translator',
    summary: 'Replace a node',
    body: component('NodeBody'),
    reply: NODE,
    handle: (request) => edit(request, () => request.object()),
  },
  {
    method: 'PATCH',
    path: '/nodes/:node',
    role: 'translator',
    summary: 'Change a node with a JSON Patch',
    body: { type: 'array', items: OBJECT },
    reply: NODE,
    handle: (request) => edit(request, (node) => applyJsonPatch(node, request.body, request.limits)),
  },
  {
    method: 'DELETE',
    path: '/nodes/:node',
    role: 'translator',
    summary: 'Delete a node',
    handle: ({ branch, param, changeset }) => branch.write((changes) => changes.delete(param('node'), { changeset })),
  },
  {
    method: 'POST',
    path: '/nodes/:node/touch',
    role: 'editor',
    summary: 'Save a node unchanged, so that its features do all their work again',
    operation: 'touch',
    reply: NODE,
    handle: ({ branch, param, changeset }) => branch.write((changes) => changes.touch(param('node'), { changeset })),
  },
  {
    method: 'POST',
    path: '/nodes/:node/refresh',
    role: 'editor',
    summary: 'Save a node unchanged, so that its features catch up',
    reply: NODE,
    handle: (request) => edit(request, (node) => node),
  },
  {
    method: 'POST',
    path: '/nodes/:node/change_qname',
    role: 'editor',
    summary: 'Give a node another QName',
    query: { qname: text('The new QName', { required: true }) },
    reply: NODE,
    handle: (request) => edit(request, (node) => ({ ...node, _qname: request.param('qname') })),
  },
  {
    method: 'POST',
    path: '/nodes/:node/change_type',
    role: 'editor',
    summary: 'Give a node another type, whose schema it must pass',
    query: { type: text('The QName of the type', { required: true }) },
    reply: NODE,
    handle: (request) => edit(request, (node) => ({ ...node, _type: request.param('type') })),
  },
  {
    method: 'POST',
    path: '/nodes/:node/approve',
    role: 'translator',
    summary: 'Approve a node as it is at the given changeset',
    query: { changeset: text('The one that you have seen; also taken from the body or `If-Match`') },
    reply: NODE,
    handle({ branch, param, object, changeset, query }) {
      const seen = changeset ?? query.changeset ?? object().changeset;
      if (typeof seen !== 'string')
        throw new DragomanError('invalid', 'Say which "changeset" you approve, or send If-Match');
      return branch.write((changes) => changes.approve(param('node'), { changeset: seen }));
    },
  },
  {
    method: 'GET',
    path: '/nodes/:node/features',
    role: 'reader',
    summary: 'The features in force on a node, with their configs',
    reply: OBJECT,
    handle: async ({ branch, param }) => (await branch.dictionary()).featuresOf(await branch.get(param('node'))),
  },
  {
    method: 'POST',
    path: '/nodes/:node/features/:feature',
    role: 'editor',
    summary: 'Add a feature to a node, or replace its config',
    body: OBJECT,
    reply: NODE,
    handle: (request) =>
      edit(request, (node) => ({
        ...node,
        _features: { ...node._features, [request.param('feature')]: request.object() },
      })),
  },
  {
    method: 'DELETE',
    path: '/nodes/:node/features/:feature',
    role: 'editor',
    summary: 'Remove a feature from a node',
    reply: NODE,
    handle: (request) =>
      edit(request, (node) => {
        const feature = request.param('feature');
        if (own(node._features, feature)) return { ...node, _features: { ...node._features, [feature]: undefined } };
        const hint = 'switch off a mandatory one with {"enabled": false}';
        throw new DragomanError('not-found', `${feature} is not among the node's own _features; ${hint}`);
      }),
  },
];
