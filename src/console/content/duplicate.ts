import { nameKeysOf } from '../../shared/node-name.ts';
import type { List } from '../../shared/replies/common.ts';
import type { ContentNode } from '../../shared/replies/content.ts';
import { api, hasCode } from '../api/client.ts';
import { folderOf, moveTo } from '../api/folders.ts';
import type { Workspace } from '../api/workspace.ts';

/** Copies a node with its translations and files into the same folder, as "… (copy)" or "… (copy 2)". */
export async function duplicate(workspace: Workspace, id: string): Promise<ContentNode> {
  const copy = await api.post<ContentNode>(`${workspace.nodePath(id)}/copy`);
  const key = nameKeysOf(copy).at(-1);
  const { 'f:filename': _, ..._features } = copy._features;
  const renamed = { ...copy, _features, ...(key && { [key]: await freeName(workspace, copy, key) }) };
  // The schema may not allow the longer name.
  await api.put(workspace.nodePath(copy._doc), renamed).catch((error: Error) => {
    if (!hasCode(error, 'invalid')) throw error;
  });
  const folder = await folderOf(workspace, id);
  if (folder)
    await moveTo(workspace, folder, [copy._doc]).catch((error: Error) => {
      throw new Error(`The copy was made, but is in no folder. ${error.message}`);
    });
  return copy;
}

async function freeName(workspace: Workspace, node: ContentNode, key: string): Promise<string> {
  const stem = String(node[key]).replace(/ \(copy( \d+)?\)$/, '');
  for (let attempt = 1; ; attempt++) {
    const name = `${stem} (copy${attempt > 1 ? ` ${attempt}` : ''})`;
    const query = { _type: node._type, [key]: name };
    const found = await api.post<List<never>>(`${workspace.branchPath}/nodes/query`, query, { params: { limit: 0 } });
    if (found.total_rows === 0) return name;
  }
}
