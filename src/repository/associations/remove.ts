import type { Changes } from '../branch.ts';
import { ASSOCIATED, recordId } from '../records.ts';

const ENGINE = 'engine';

/** Deletes the associations of a deleted node, and the targets of those that cascade. */
export async function removeAssociations(changes: Changes, id: string): Promise<void> {
  const guard = recordId(changes.branch.key, id);
  const isAssociated = await changes.records.get(ASSOCIATED, guard);
  if (!isAssociated) return;
  changes.records.delete(ASSOCIATED, guard);
  const dictionary = await changes.dictionary();
  const cleanUp = changes.as(ENGINE, { isNested: false });
  for (const { _doc, _type, source, target } of await changes.associations(id)) {
    const cascades = source === id && dictionary.lineage(_type).some((definition) => definition.cascade);
    for (const gone of cascades ? [_doc, target] : [_doc]) if (await changes.find(gone)) await cleanUp.delete(gone);
  }
}
