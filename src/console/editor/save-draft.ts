import { api, hasCode } from '../api/client.ts';
import type { ContentNode } from '../api/types.ts';
import type { Workspace } from '../api/workspace.ts';
import type { Draft } from '../lib/use-draft.ts';

/** Creates a node from a draft, or replaces `node`. After a conflict, `reload` brings what the draft is merged with. */
export async function saveDraft(
  workspace: Workspace,
  draft: Draft,
  node: ContentNode | undefined,
  reload: () => Promise<void>,
): Promise<ContentNode> {
  if (draft.unparsed !== undefined) throw new Error('The JSON is not valid yet, so nothing was saved.');
  if (draft.clashes.length > 0)
    throw new Error('First choose which version to keep of each field that you both changed.');
  const { value } = draft;
  try {
    const saved = await (node
      ? api.put<ContentNode>(workspace.nodePath(node._doc), value, { changeset: node._system.changeset })
      : api.post<ContentNode>(`${workspace.branchPath}/nodes`, value));
    draft.saved(value);
    return saved;
  } catch (error) {
    if (!node || !hasCode(error, 'conflict')) throw error;
    // A QName that is taken is a conflict too.
    const now = await api.get<ContentNode>(workspace.nodePath(node._doc), { locale: 'default' });
    if (now._system.changeset === node._system.changeset) throw error;
    await reload();
    throw new Error(
      `Not saved yet: ${now._system.modified_by} saved this while you were editing. Their changes are now merged with yours. Look them over, then save again.`,
    );
  }
}
