import { DragomanError } from '../base/errors.ts';
import type { Changes } from './changes.ts';
import type { NodeDraft } from './node.ts';
import { ASSOCIATED, type NodeRecord, recordId } from './records.ts';

const ENGINE = 'engine';

type Ends = Pick<NodeRecord, 'source' | 'target'>;

/** Checks the type and both ends of an association that is being written, and fills in what follows from them. */
export async function endsOf(changes: Changes, node: NodeDraft, current: NodeRecord | undefined): Promise<Ends> {
  if ((await changes.dictionary()).get(node._type)?._type !== 'd:association') {
    throw new DragomanError('invalid', `"${node._type}" is not an association type`);
  }
  node._is_association = true;
  node.directionality ??= 'DIRECTED';
  const ends: Ends = {};
  for (const end of ['source', 'target'] as const) {
    const { _doc, _type } = await changes.get(String(node[end] ?? current?.[end]));
    if (current && current[end] !== _doc)
      throw new DragomanError('invalid', `The ${end} of an association cannot change`);
    if (!current) changes.records.put(ASSOCIATED, recordId(changes.branch.key, _doc), {});
    Object.assign(node, { [end]: _doc, [`${end}_type`]: _type });
    ends[end] = _doc;
  }
  return ends;
}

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
