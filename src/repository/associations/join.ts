import { requireRole } from '../../base/actor.ts';
import { DragomanError } from '../../base/errors.ts';
import type { Changes } from '../branch.ts';
import type { Commit } from '../commit.ts';
import { isDefinitionKind } from '../definitions/definition.ts';
import type { NodeDraft } from '../node.ts';
import { ASSOCIATED, type NodeRecord, recordId } from '../records.ts';
import { UNSAVED_ROOT } from '../root.ts';
import { ENDS, type End, notAnAssociationType } from './find.ts';
import { takeOwnership } from './ownership.ts';

/** Checks an association that is being written, and fills in what follows from its ends. */
export async function join(
  commit: Commit,
  changes: Changes,
  node: NodeDraft,
  current: NodeRecord | undefined,
): Promise<Record<End, string>> {
  const lineage = (await changes.dictionary()).lineage(node._type);
  if (lineage[0]?._type !== 'd:association') notAnAssociationType(node._type);
  if (current && current.node._type !== node._type) refuse('The type of an association cannot change');
  const cascades = lineage.some(({ cascade }) => cascade);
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

  for (const id of Object.values(ends)) changes.records.put(ASSOCIATED, recordId(changes.branch.key, id), {});
  commit.newAssociations.add({ _doc: node._doc, ...ends });
  await takeOwnership(changes, { _type: node._type, ...ends });
  return ends;
}

/** A cascade is not held to the caller's role, so whoever sets one up must be allowed what it will do. */
function checkMayDelete({ branch }: Changes, target: NodeDraft): void {
  if (target._doc === UNSAVED_ROOT._doc) refuse('The root node cannot belong to another node');
  if (isDefinitionKind(target._type)) requireRole(branch.caller.actor, 'admin');
}

function refuse(message: string): never {
  throw new DragomanError('invalid', message);
}
