import type { ContentNode } from '../../../repository/node.ts';
import type { BranchRequest, BranchRoute } from '../../branch-route.ts';

/** Versions outlive their node, so an id that names no node is still looked up. */
async function nodeId({ branch, param }: BranchRequest): Promise<string> {
  return (await branch.find(param('node')))?._doc ?? param('node');
}

function toRow(version: ContentNode): ContentNode {
  return { ...version, _changesetId: version._system.changeset };
}

export const versionRoutes: BranchRoute[] = [
  {
    method: 'GET',
    path: '/nodes/:node/versions',
    role: 'translator',
    summary: 'List the versions of a node, newest first',
    async handle(request) {
      const list = await request.branch.versions(await nodeId(request), request.page());
      if (list.total_rows === 0) await request.branch.get(request.param('node'));
      return { ...list, rows: list.rows.map(toRow) };
    },
  },
  {
    method: 'GET',
    path: '/nodes/:node/versions/:changeset',
    role: 'translator',
    summary: 'Read a version of a node',
    handle: async (request) => request.branch.version(await nodeId(request), request.param('changeset')),
  },
];
