/**
 * The trash is an index of deletions. A deleted node's content stays in its versions, so all that is stored here is
 * which nodes and associations went together, and at which version each was.
 */

import { now } from '../../base/system.ts';
import { displayNameOf } from '../../shared/node-name.ts';
import type { DeletedNode, DeletionSummary, TrashRow } from '../../shared/replies/trash.ts';
import { scan } from '../../store/list.ts';
import type { Collection } from '../../store/store.ts';
import type { Branch, Changes } from '../branch.ts';
import type { ContentNode } from '../node.ts';
import { recordId } from '../records.ts';

/** One record for each deletion, under the record id of the node that was asked to be deleted. */
export const TRASH: Collection<{ branch: string; row: TrashRow }> = {
  name: 'trash',
  indexes: [['branch', 'row.deletedOn.ms']],
};

/** A node or association in the trash. `deletion` is the id of a `TRASH` record, and `order` its place in it. */
export type TrashItem = {
  deletion: string;
  order: number;
  node: DeletedNode;
  /** Set for an association. */
  ends?: { source: string; target: string };
};

/** By the record id of the node or association. */
export const TRASH_ITEMS: Collection<TrashItem> = { name: 'trash-items', indexes: [['deletion', 'order']] };

/** Collects one node and all that its deletion takes along, while the deletion is being staged. */
export class Deletion {
  readonly #root: ContentNode;
  readonly #items: TrashItem[] = [];
  /** The type of the last deleted association between two nodes, by `{source} {target}`. */
  readonly #links = new Map<string, string>();

  constructor(root: ContentNode) {
    this.#root = root;
  }

  /** Stages the item of a node or association. `parent` is the `_doc` of the node whose deletion causes this one. */
  add({ records, branch }: Changes, deleted: ContentNode, parent: string | undefined): void {
    const ends = deleted._is_association && { source: String(deleted.source), target: String(deleted.target) };
    if (ends) this.#links.set(`${ends.source} ${ends.target}`, deleted._type);
    const item = {
      deletion: recordId(branch.key, this.#root._doc),
      order: this.#items.length,
      node: { ...toDeletedNode(deleted), parent, via: this.#links.get(`${parent} ${deleted._doc}`) },
      ...(ends && { ends }),
    };
    this.#items.push(item);
    records.put(TRASH_ITEMS, recordId(branch.key, deleted._doc), item);
  }

  /** Stages the deletion's row. Call it once all its items are added. */
  finish({ records, branch }: Changes): void {
    const stamp = { deletedOn: now(), deletedBy: branch.caller.actor.name };
    const row = { ...toDeletedNode(this.#root), ...stamp, ...summarizeDeletion(this.#items) };
    records.put(TRASH, recordId(branch.key, row._doc), { branch: branch.key, row });
  }
}

export function toDeletedNode(node: ContentNode): DeletedNode {
  const { _doc, _type, _system } = node;
  const title = node._is_association ? undefined : displayNameOf(node)?.slice(0, 200).toWellFormed();
  return { _doc, _type, title, changeset: _system.changeset };
}

export function summarizeDeletion(items: readonly TrashItem[]): DeletionSummary {
  const nodes = items.filter(({ ends }) => !ends);
  const groups = new Map<string, DeletionSummary['groups'][number]>();
  for (const { _type, via } of nodes.map(({ node }) => node)) {
    const key = `${_type} ${via}`;
    groups.set(key, { _type, via, count: (groups.get(key)?.count ?? 0) + 1 });
  }
  return { nodes: nodes.length, associations: items.length - nodes.length, groups: [...groups.values()] };
}

/** The stored items of the deletion of node `id`, in the order in which they were deleted. */
export async function itemsOf({ store, key }: Branch, id: string): Promise<TrashItem[]> {
  const items: TrashItem[] = [];
  for await (const { data } of scan(store, TRASH_ITEMS, { deletion: recordId(key, id) })) items.push(data);
  return items.sort((a, b) => a.order - b.order);
}

/**
 * Takes a node that is coming back out of the trash. If it is the one that a deletion is listed under, and comes back
 * alone, that deletion ends: the rest can then be restored only from their versions.
 */
export async function leaveTrash({ records, branch, isUndo }: Changes, id: string): Promise<void> {
  const key = recordId(branch.key, id);
  const item = await records.get(TRASH_ITEMS, key);
  if (!item) return;
  records.delete(TRASH_ITEMS, key);
  if (item.deletion !== key) return;
  records.delete(TRASH, key);
  if (isUndo) return;
  for (const { node } of await itemsOf(branch, id)) {
    const other = recordId(branch.key, node._doc);
    if ((await records.get(TRASH_ITEMS, other))?.deletion === key) records.delete(TRASH_ITEMS, other);
  }
}
