import { DragomanError } from '../../base/errors.ts';
import type { RestoreReport } from '../../shared/replies/trash.ts';
import { type Branch, type Changes, ENGINE } from '../branch.ts';
import { isDefinitionKind } from '../definitions/definition.ts';
import { recordId } from '../records.ts';
import { itemsOf, summarizeDeletion, TRASH, TRASH_ITEMS, type TrashItem } from './deletion.ts';

/** An item that does not belong to anything that is being restored was refused. The restore is tried again without it. */
class StrayItemRefused extends DragomanError {
  readonly id: string;

  constructor(id: string, { code, message }: DragomanError) {
    super(code, message);
    this.id = id;
  }
}

/** Undoes the deletion of node `id` in one commit: first its nodes come back, and then their associations. */
export async function restoreDeletion(branch: Branch, id: string): Promise<RestoreReport> {
  const refused = new Map<string, string>();
  for (;;) {
    try {
      return await report(
        branch,
        await branch.write((changes) => stageRestore(changes.undoing(), id, refused)),
        refused,
      );
    } catch (error) {
      // A refused write may have staged a part of itself, so the commit starts again.
      if (!(error instanceof StrayItemRefused)) throw error;
      refused.set(error.id, error.message);
    }
  }
}

export function notInTrash(id: string): never {
  throw new DragomanError('not-found', `The trash has no deletion of node "${id}"`);
}

/** Returns the deletion's items, whether or not each could be restored. */
async function stageRestore(changes: Changes, id: string, refused: Map<string, string>): Promise<TrashItem[]> {
  const { branch, records } = changes;
  const deletion = recordId(branch.key, id);
  if (!(await records.get(TRASH, deletion))) notInTrash(id);
  const items = await itemsOf(branch, id);
  const nodes = new Set(items.flatMap(({ node, ends }) => (ends || refused.has(node._doc) ? [] : node._doc)));
  const rank = ({ node, ends }: TrashItem): number => (ends ? 2 : isDefinitionKind(node._type) ? 0 : 1);

  for (const item of items.toSorted((a, b) => rank(a) - rank(b))) {
    const { node, ends } = item;
    const key = recordId(branch.key, node._doc);
    // A feature may have restored it along with an earlier item, as a master's translations are.
    if ((await records.get(TRASH_ITEMS, key))?.deletion !== deletion) continue;
    if (ends && (await handOver(changes, item))) continue;
    if (refused.has(node._doc) || (ends && !(await canLink(changes, item)))) {
      records.delete(TRASH_ITEMS, key);
      continue;
    }
    // Items that were deleted along with the node had no check of the caller's role, and are restored without one.
    const writer = node._doc === id ? changes : changes.as(ENGINE);
    await writer.restore(node._doc, node.changeset).catch((error: unknown) => {
      if (!(error instanceof DragomanError) || error.code === 'unavailable') throw error;
      if (!nodes.has(ends?.target ?? node.parent ?? id)) throw new StrayItemRefused(node._doc, error);
      const message = `Nothing was restored, because of node ${ends?.target ?? node._doc}. ${error.message}`;
      throw new DragomanError(error.code, message, { details: error.details });
    });
  }
  return items;
}

/**
 * If an end of the association is in the trash under another deletion, moves the association there and returns true. So
 * a page and its folder, deleted one after the other, are joined again in whichever order they are restored.
 */
async function handOver({ records, branch }: Changes, item: TrashItem): Promise<boolean> {
  for (const end of Object.values(item.ends ?? {})) {
    const other = await records.get(TRASH_ITEMS, recordId(branch.key, end));
    const row = other && other.deletion !== item.deletion && (await records.get(TRASH, other.deletion));
    if (!row) continue;
    records.put(TRASH_ITEMS, recordId(branch.key, item.node._doc), { ...item, deletion: other.deletion });
    // Rewritten, so that a restore of that deletion which has already listed its items starts again.
    records.put(TRASH, other.deletion, row);
    return true;
  }
  return false;
}

/** Whether the association's type and ends exist, and it is not one that a feature makes anew by itself. */
async function canLink(changes: Changes, { node, ends = { source: '', target: '' } }: TrashItem): Promise<boolean> {
  const lineage = (await changes.dictionary()).lineage(node._type);
  if (lineage.length === 0 || lineage.some(({ managed }) => managed)) return false;
  return Boolean((await changes.find(ends.source)) && (await changes.find(ends.target)));
}

/** Looks at what the commit left, since a feature may have dropped an association that no longer has a use. */
async function report(branch: Branch, items: TrashItem[], refused: Map<string, string>): Promise<RestoreReport> {
  const dictionary = await branch.dictionary();
  const restored: TrashItem[] = [];
  const notRestored: RestoreReport['notRestored'] = [];
  for (const item of items) {
    const { node, ends } = item;
    const isRemade = ends && dictionary.lineage(node._type).some(({ managed }) => managed);
    if (isRemade || (await branch.find(node._doc))) restored.push(item);
    else notRestored.push({ ...node, ...ends, reason: refused.get(node._doc) ?? (await reasonFor(branch, item)) });
  }
  return { ...summarizeDeletion(restored), notRestored };
}

async function reasonFor(branch: Branch, { ends }: TrashItem): Promise<string> {
  for (const end of Object.values(ends ?? {})) if (!(await branch.find(end))) return `Node ${end} is deleted`;
  return 'Its place or its type has changed since the deletion';
}
