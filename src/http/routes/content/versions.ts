import type { ContentNode } from '../../../repository/node.ts';
import { versionDiff } from '../../../repository/versions.ts';
import type { JsonObject } from '../../../shared/json.ts';
import type { BranchRequest, CoreBranchRoute } from '../../branch-route.ts';
import { flag, NODE, NODE_LIST, PAGE_QUERY } from '../../schemas.ts';

const VERSION_QUERY = {
  excludeSystem: flag('Leaves out `_system`'),
  diff: flag('Adds `_diff`, the JSON Patch that leads here from the version before'),
};

/** Resolves `:node` to an id. A deleted node still has versions, so a name that matches no node is used as it is. */
async function nodeId({ branch, param }: BranchRequest): Promise<string> {
  return (await branch.find(param('node')))?._doc ?? param('node');
}

/** Applies the `excludeSystem` and `diff` parameters. */
async function formatVersion({ branch, query }: BranchRequest, version: ContentNode): Promise<Record<string, unknown>> {
  const options: JsonObject = query.excludeSystem === 'true' ? { _system: undefined } : {};
  return { ...version, ...options, ...(query.diff === 'true' && { _diff: await versionDiff(branch, version) }) };
}

export const versionRoutes: CoreBranchRoute[] = [
  {
    method: 'GET',
    path: '/nodes/:node/versions',
    role: 'translator',
    summary: 'List the versions of a node, newest first',
    query: { ...VERSION_QUERY, ...PAGE_QUERY },
    reply: NODE_LIST,
    async handle(request) {
      const list = await request.branch.versions(await nodeId(request), request.page());
      if (list.total_rows === 0) await request.branch.get(request.param('node'));
      const rows = list.rows.map(async (it) => ({
        ...(await formatVersion(request, it)),
        _changesetId: it._system.changeset,
      }));
      return { ...list, rows: await Promise.all(rows) };
    },
  },
  {
    method: 'GET',
    path: '/nodes/:node/versions/:changeset',
    role: 'translator',
    summary: 'Read a version of a node',
    query: VERSION_QUERY,
    reply: NODE,
    handle: async (request) =>
      formatVersion(request, await request.branch.version(await nodeId(request), request.param('changeset'))),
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
