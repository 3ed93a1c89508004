/** Keeps associations consistent as nodes are written: both ends exist, a node has one owner, and deletes cascade. */
import { requireRole } from '../../base/actor.ts';
import { DragomanError } from '../../base/errors.ts';
import { type Changes, ENGINE } from '../branch.ts';
import { isDefinitionKind, OWNED } from '../definitions/definition.ts';
import { type Association, type NodeDraft, UNSAVED_ROOT } from '../node.ts';
import { type NodeRecord, OWNERS, recordId } from '../records.ts';
import { ENDS, type End, type NewAssociations, notAnAssociationType } from './find.ts';
import { clearMarks, markAssociated } from './marks.ts';

type Edge = Pick<Association, '_type' | 'source' | 'target'>;

/**
 * Validates an association that is being written, and sets its `source`, `target`, their types and its `directionality`
 * on the draft. A new one is also recorded at both ends. Returns the `_doc`s of the ends.
 */
export async function linkEnds(
  changes: Changes,
  node: NodeDraft,
  current: NodeRecord | undefined,
  newAssociations: NewAssociations,
): Promise<Record<End, string>> {
  const ancestors = (await changes.dictionary()).lineage(node._type);
  if (ancestors[0]?._type !== 'd:association') notAnAssociationType(node._type);
  if (current && current.node._type !== node._type) refuse('The type of an association cannot change');
  const cascades = ancestors.some(({ cascade }) => cascade);
  node.directionality ??= current?.node.directionality ?? 'DIRECTED';
  if (node.directionality !== 'DIRECTED' && (cascades || node.directionality !== 'UNDIRECTED')) {
    refuse(`The directionality of ${node._type} must be DIRECTED${cascades ? '' : ' or UNDIRECTED'}`);
  }

  const ends = { source: '', target: '' };
  for (const end of ENDS) {
    const found = await changes.get(String(node[end] ?? current?.[end]));
    if (current && current[end] !== found._doc) refuse(`The ${end} of an association cannot change`);
    if (found._is_association) refuse(`The ${end} ${found._doc} is itself an association`);
    if (cascades && end === 'target') checkMayDelete(changes, found);
    if (found === UNSAVED_ROOT) await changes.touch(found._doc);
    Object.assign(node, { [end]: found._doc, [`${end}_type`]: found._type });
    ends[end] = found._doc;
  }
  if (current) return ends;

  for (const id of Object.values(ends)) await markAssociated(changes.records, recordId(changes.branch.key, id));
  newAssociations.add({ _doc: node._doc, ...ends });
  await takeOwnership(changes, { _type: node._type, ...ends });
  return ends;
}

/** A cascading delete skips role checks, so whoever creates the association must be allowed to delete its target. */
function checkMayDelete({ branch }: Changes, target: NodeDraft): void {
  if (target._doc === UNSAVED_ROOT._doc) refuse('The root node cannot belong to another node');
  if (isDefinitionKind(target._type)) requireRole(branch.caller.actor, 'admin');
}

/** For an `a:owned` association, records the source as the target's owner. A second owner is refused. */
async function takeOwnership(changes: Changes, { _type, source, target }: Edge): Promise<void> {
  if (!(await changes.dictionary()).lineage(_type).some(({ _qname }) => _qname === OWNED)) return;
  const id = recordId(changes.branch.key, target);
  const ownership = await changes.records.get(OWNERS, id);
  if (ownership) throw new DragomanError('conflict', `Node ${target} is already owned by node ${ownership.owner}`);
  changes.records.put(OWNERS, id, { owner: source, type: _type });
}

/**
 * Clears the ownership of a deleted association. An owned node may be deleted only with its owner: if the target is
 * gone, the commit is refused unless the source is gone too by its end.
 */
export async function releaseOwnership(changes: Changes, { _type, source, target }: Edge): Promise<void> {
  const id = recordId(changes.branch.key, target);
  const ownership = await changes.records.get(OWNERS, id);
  if (ownership?.owner !== source || ownership.type !== _type) return;
  changes.records.delete(OWNERS, id);
  if (await changes.find(target)) return;
  changes.beforeCommit(`owner of ${target}`, async () => {
    if (!(await changes.find(source))) return;
    const remedy = 'delete its owner, or unassociate them first';
    throw new DragomanError('conflict', `Node ${target} is owned by node ${source}; ${remedy}`);
  });
}

/** Deletes the associations of a deleted node, and the targets of those that cascade. */
export async function deleteAssociationsOf(changes: Changes, id: string): Promise<void> {
  if (!(await clearMarks(changes.records, recordId(changes.branch.key, id)))) return;
  const dictionary = await changes.dictionary();
  const cleanUp = changes.as(ENGINE, { isNested: false });
  for (const { _doc, _type, source, target } of await changes.associations(id)) {
    const cascades = source === id && dictionary.lineage(_type).some((definition) => definition.cascade);
    for (const doomedId of cascades ? [_doc, target] : [_doc])
      if (await changes.find(doomedId)) await cleanUp.delete(doomedId);
  }
}

function refuse(message: string): never {
  throw new DragomanError('invalid', message);
}
