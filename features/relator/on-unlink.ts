import { type Changes, DragomanError, defineInterceptor } from 'dragoman-cms/feature';
import { recordLost } from './on-restore.ts';
import { linkKey, propertyPathOf, RELATOR, type Reference, referencesOf, removeReferences } from './references.ts';

/** For each transaction, the `_doc` of each association that it has deleted, by its link. */
const deletedLinks = new WeakMap<Changes['records'], Map<string, string>>();

/**
 * Removes a reference when its association is deleted, which also happens when its target is. The node that holds it is
 * updated once, just before the commit, however many references it loses.
 */
export const dropReferences = defineInterceptor({
  on: ['delete'],
  when: ({ node, features, by }) => node._is_association === true && RELATOR in features && by !== RELATOR,
  async run({ node, features, changes }, next) {
    await next();
    const deleted = deletedLinks.get(changes.records) ?? new Map();
    deletedLinks.set(
      changes.records,
      deleted.set(linkKey(node.source, features[RELATOR]?.propertyPath, node.target), node._doc),
    );
    changes.beforeCommit(`${RELATOR} ${node.source}`, () => removeUnlinked(changes, String(node.source), deleted));
  },
});

/** Updates node `id` without the references whose links were deleted. Throws `conflict` if its schema needs one. */
async function removeUnlinked(changes: Changes, id: string, deleted: Map<string, string>): Promise<void> {
  const holder = structuredClone(await changes.find(id));
  if (!holder) return;
  const references = await referencesOf(changes, await changes.dictionary(), holder);
  const lost = references.filter((it) => deleted.has(linkKey(id, propertyPathOf(it), it.value.id)));
  if (lost.length === 0) return;
  const byAssociation = new Map<string, Reference[]>();
  for (const reference of lost) {
    const association = String(deleted.get(linkKey(id, propertyPathOf(reference), reference.value.id)));
    byAssociation.set(association, [...(byAssociation.get(association) ?? []), reference]);
  }
  await recordLost(changes, holder, byAssociation);
  removeReferences(holder, lost);
  await changes.update(id, holder).catch((error: unknown) => {
    if (!(error instanceof DragomanError) || error.code !== 'invalid') throw error;
    const need = `Node ${id} cannot do without its reference to node ${lost[0]?.value.id}`;
    throw new DragomanError('conflict', `${need}. ${error.message}`);
  });
}
