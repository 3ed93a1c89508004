import { DragomanError } from '../../base/errors.ts';
import type { Changes } from '../branch.ts';
import { OWNED } from '../definitions/definition.ts';
import type { Association } from '../node.ts';
import { OWNERS, recordId } from '../records.ts';

type Tie = Pick<Association, '_type' | 'source' | 'target'>;

/** A node has one owner at most, so that deleting one node never takes away what another owns. */
export async function takeOwnership(changes: Changes, { _type, source, target }: Tie): Promise<void> {
  if (!(await changes.dictionary()).lineage(_type).some(({ _qname }) => _qname === OWNED)) return;
  const id = recordId(changes.branch.key, target);
  const taken = await changes.records.get(OWNERS, id);
  if (taken) throw new DragomanError('conflict', `Node ${target} is already owned by node ${taken.owner}`);
  changes.records.put(OWNERS, id, { owner: source, type: _type });
}

/** Lets go of the target of a deleted association. If the target has gone too, its owner must go in the same commit. */
export async function giveUpOwnership(changes: Changes, { _type, source, target }: Tie): Promise<void> {
  const id = recordId(changes.branch.key, target);
  const taken = await changes.records.get(OWNERS, id);
  if (taken?.owner !== source || taken.type !== _type) return;
  changes.records.delete(OWNERS, id);
  if (await changes.find(target)) return;
  changes.beforeCommit(`owner of ${target}`, async () => {
    if (!(await changes.find(source))) return;
    const remedy = 'delete its owner, or unassociate them first';
    throw new DragomanError('conflict', `Node ${target} is owned by node ${source}; ${remedy}`);
  });
}
