import type { ContentNode } from '../../shared/replies/content.ts';
import { api, hasCode } from '../api/client.ts';
import { inFolder } from '../api/folders.ts';
import { versionAddress } from '../api/links.ts';
import type { Workspace } from '../api/workspace.ts';
import type { Draft } from './use-draft.ts';

type SaveOptions = {
  /** Absent for a new node. */
  node: ContentNode | undefined;
  /** The folder that a new node goes into. */
  folder?: string;
  /** Shows the saved node. The draft ends only after that, so the old text does not come back for a moment. */
  show(saved: ContentNode): unknown;
  /** Fetches the newer stored node after a conflict, so that the draft is merged with it. */
  reload(): Promise<void>;
};

/** A save was refused because someone else's came first. */
export class SavedMeanwhile extends Error {
  readonly versionLink: string;

  constructor({ _doc, _system }: ContentNode) {
    super(
      `Not saved yet: ${_system.modified_by} saved this while you were editing. Their changes are now merged with yours. Look them over, then save again.`,
    );
    this.versionLink = versionAddress(_doc, _system.changeset);
  }
}

/** Creates a node from a draft, or replaces one with it. */
export async function saveDraft(
  workspace: Workspace,
  draft: Draft,
  { node, folder, show, reload }: SaveOptions,
): Promise<ContentNode> {
  if (draft.unparsed !== undefined) throw new Error('The JSON is not valid yet, so nothing was saved.');
  if (draft.clashes.length > 0)
    throw new Error('First choose which version to keep of each field that you both changed.');
  const { value } = draft;
  try {
    const saved = await (node
      ? api.put<ContentNode>(workspace.nodePath(node._doc), value, { changeset: node._system.changeset })
      : api.post<ContentNode>(`${workspace.branchPath}/nodes`, value, { params: inFolder(folder) }));
    await show(saved);
    draft.saved(value);
    return saved;
  } catch (error) {
    if (!node || !hasCode(error, 'conflict')) throw error;
    // A QName that is taken is a conflict too.
    const now = await api.get<ContentNode>(workspace.nodePath(node._doc), { locale: 'default' });
    if (now._system.changeset === node._system.changeset) throw error;
    await reload();
    throw new SavedMeanwhile(now);
  }
}
