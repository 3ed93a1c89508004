import type { DeletedNode, DeletionPreview } from '../../shared/replies/trash.ts';
import { listOf, type Page } from '../../store/list.ts';
import type { Branch, Changes } from '../branch.ts';
import { NODES } from '../records.ts';
import { summarizeDeletion, TRASH_ITEMS, toDeletedNode } from './deletion.ts';

/**
 * What `remove` would delete and change. It stages the real deletion and then abandons the commit, so the preview
 * includes whatever features do, and throws whatever the deletion would throw.
 */
export async function previewDeletion(
  branch: Branch,
  remove: (changes: Changes) => Promise<void>,
  page: Page,
): Promise<DeletionPreview> {
  const staged = await branch.rehearse(remove);
  const items = [...staged.written(TRASH_ITEMS).values()].filter((item) => item !== undefined);
  const changed: DeletedNode[] = [];
  for (const record of staged.written(NODES).values()) {
    const current = record?.kind === 'node' && (await branch.find(record.node._doc));
    if (current && current._system.changeset !== record.node._system.changeset) changed.push(toDeletedNode(current));
  }
  const nodes = items.flatMap(({ node, ends }) => (ends ? [] : node));
  return { ...listOf(nodes, page), ...summarizeDeletion(items), changed };
}
