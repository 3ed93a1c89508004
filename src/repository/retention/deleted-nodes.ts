/** Ends the time in which deleted nodes can be restored. Their versions are then pruned by `versions.ts`. */
import { scan } from '../../store/list.ts';
import type { Collection, Filter } from '../../store/store.ts';
import type { Branch, Changes } from '../branch.ts';
import { ASSOCIATED, NODES, recordId } from '../records.ts';
import { itemsOf, TRASH, TRASH_ITEMS } from '../trash/deletion.ts';
import { versionBefore } from '../versions.ts';
import type { Pass } from './policy.ts';

/**
 * The deleted nodes that are not in the trash and still have versions, by record id. `since` is when one was deleted,
 * or when retention first found it. The record is void once `changeset` is no longer the node's newest version.
 */
export const DELETED_NODES: Collection<{ node: string; changeset: string; since: number; isForgotten?: true }> = {
  name: 'deleted-nodes',
};

/** The arguments of `scan` for the records whose ids start with the branch's key. */
export function inBranch({ key }: Branch): [filter: Filter, from: string] {
  // `0` is the character after `/`.
  return [{ _id: { $lt: `${key}0` } }, recordId(key, '')];
}

/** Removes the old deletions from the trash, each in one commit, so that none can be restored in part. */
export async function emptyTrash({ store, before }: Pass, branch: Branch): Promise<void> {
  for await (const { id } of scan(store, TRASH, { branch: branch.key, 'row.deletedOn.ms': { $lt: before } })) {
    await branch.write(async ({ records }) => {
      const row = (await records.get(TRASH, id))?.row;
      if (!row || row.deletedOn.ms >= before) return;
      records.delete(TRASH, id);
      for (const { node } of await itemsOf(branch, row._doc)) {
        const key = recordId(branch.key, node._doc);
        if ((await records.get(TRASH_ITEMS, key))?.deletion !== id) continue;
        records.delete(TRASH_ITEMS, key);
        records.put(DELETED_NODES, key, { node: node._doc, changeset: node.changeset, since: row.deletedOn.ms });
      }
    });
  }
}

/** Has the features drop what they kept for the nodes that were deleted long enough ago. */
export async function forgetDeleted({ store, before, features }: Pass, branch: Branch): Promise<void> {
  for await (const { id, data } of scan(store, DELETED_NODES, ...inBranch(branch))) {
    if (data.since >= before) continue;
    await branch.write(async (changes) => {
      const { records } = changes;
      const newest = (await isDeleted(changes, id)) ? await versionBefore(branch, data.node) : undefined;
      if (newest?._system.changeset !== data.changeset) return records.delete(DELETED_NODES, id);
      for (const { qname, forget } of features) await forget?.(changes.as(qname), data.node);
      records.delete(ASSOCIATED, id);
      records.put(DELETED_NODES, id, { ...data, isForgotten: true });
    });
  }
}

/** Whether the node with this record id neither exists nor is in the trash. The commit fails if that changes. */
export async function isDeleted({ records }: Changes, id: string): Promise<boolean> {
  return !(await records.get(NODES, id)) && !(await records.get(TRASH_ITEMS, id));
}
