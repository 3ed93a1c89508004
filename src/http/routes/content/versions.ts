import type { JsonObject } from '../../../base/json.ts';
import type { ContentNode } from '../../../repository/node.ts';
import { versionDiff } from '../../../repository/versions.ts';
import type { BranchRequest, CoreBranchRoute } from '../../branch-route.ts';
import { flag, NODE, NODE_LIST, PAGE_QUERY } from '../../schemas.ts';

const OPTIONS = {
  excludeSystem: flag('Leaves out `_system`'),
  diff: flag('Adds `_diff`, the JSON Patch that leads here from the version before'),
};

/** Versions outlive their node, so an id that names no node is still looked up. */
async function nodeId({ branch, param }: BranchRequest): Promise<string> {
  return (await branch.find(param('node')))?._doc ?? param('node');
}

async function shown({ branch, query }: BranchRequest, version: ContentNode): Promise<Record<string, unknown>> {
  const options: JsonObject = query.excludeSystem === 'true' ? { _system: undefined } : {};
  return { ...version, ...options, ...(query.diff === 'true' && { _diff: await versionDiff(branch, version) }) };
}

export const versionRoutes: CoreBranchRoute[] = [
  {
    method: 'GET',
    path: '/nodes/:node/versions',
    role: 'translator',
    summary: 'List the versions of a node, newest first',
    query: { ...OPTIONS, ...PAGE_QUERY },
    reply: NODE_LIST,
    async handle(request) {
      const list = await request.branch.versions(await nodeId(request), request.page());
      if (list.total_rows === 0) await request.branch.get(request.param('node'));
      const rows = list.rows.map(async (it) => ({ ...(await shown(request, it)), _changesetId: it._system.changeset }));
      return { ...list, rows: await Promise.all(rows) };
    },
  },
  {
    method: 'GET',
    path: '/nodes/:node/versions/:changeset',
    role: 'translator',
    summary: 'Read a version of a node',
    query: OPTIONS,
    reply: NODE,
    handle: async (request) =>
      shown(request, await request.branch.version(await nodeId(request), request.param('changeset'))),
  },
  {
    method: 'POST',
    path: '/nodes/:node/versions/:changeset/restore',
    role: 'translator',
    summary: 'Make a version the newest again, also of a deleted node',
    operation: 'restore',
    reply: NODE,
    handle: ({ branch, param, changeset }) =>
      branch.write((changes) => changes.restore(param('node'), param('changeset'), { changeset })),
  },
];
