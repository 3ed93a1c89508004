import { DragomanError } from '../base/errors.ts';
import { checkLimit } from '../base/limits.ts';
import { changesetNumber, now, type SystemFields, stamp } from '../base/system.ts';
import { pauseIfLarge } from '../base/turns.ts';
import { join } from './associations/join.ts';
import { giveUpOwnership } from './associations/ownership.ts';
import { removeAssociations } from './associations/remove.ts';
import { keepBlobs } from './attachments/uploads.ts';
import type { Changes } from './branch.ts';
import type { Commit } from './commit.ts';
import { isDefinitionKind } from './definitions/definition.ts';
import type { Engine } from './engine.ts';
import type { WriteContext } from './interceptor.ts';
import { type Association, type ContentNode, defaultQName, type NodeDraft } from './node.ts';
import { approvedId, NODES, type NodeRecord, QNAMES, recordId, VERSIONS, versionId } from './records.ts';
import { indexWords } from './search/index-words.ts';

export type WriteRequest = Pick<WriteContext, 'operation' | 'node' | 'before'> & {
  /** For a restore: where the node's versions left off. */
  continues?: SystemFields;
};

/** Turns a checked write into records. */
export async function stage(commit: Commit, changes: Changes, request: WriteRequest): Promise<void> {
  const { operation, node, before } = request;
  const { engine } = commit;
  const { records, branch } = changes;
  const id = recordId(branch.key, node._doc);
  const current = await records.get(NODES, id);
  const by = branch.caller.actor.name;

  if (operation === 'delete') {
    records.delete(NODES, id);
    if (before?._system.approved) records.delete(NODES, approvedId(branch.key, node._doc));
    await moveQName(engine, changes, before, undefined);
    return node._is_association
      ? giveUpOwnership(changes, node as Association)
      : removeAssociations(changes, node._doc);
  }
  if (operation === 'approve' && current) {
    const { _system } = current.node;
    const approved = {
      ...current.node,
      _system: { ..._system, approved: { changeset: _system.changeset, by, on: now() } },
    };
    const labels = (await records.get(NODES, approvedId(branch.key, node._doc)))?.labels ?? [];
    records.put(NODES, id, { ...current, node: approved });
    return records.put(NODES, approvedId(branch.key, node._doc), {
      ...current,
      kind: 'approved',
      node: approved,
      labels,
    });
  }

  const ends = node._is_association && (await join(commit, changes, node, current));
  const stored: ContentNode = { ...node, _system: stamp(current?.node._system ?? request.continues, by) };
  const bytes = Buffer.byteLength(JSON.stringify(stored));
  checkLimit(engine.limits, 'nodeBytes', bytes);
  await pauseIfLarge(bytes);
  await moveQName(engine, changes, current?.node, node);
  if (node._attachments) await keepBlobs(records, node, current?.node);
  const kind = ends ? 'association' : 'node';
  const record: NodeRecord = {
    branch: branch.key,
    kind,
    node: stored,
    labels: current?.labels ?? [],
    ...(ends ?? (await indexWords(stored))),
  };
  const { changeset } = stored._system;
  records.put(NODES, id, record);
  records.put(VERSIONS, versionId(branch.key, node._doc, changeset), {
    of: id,
    number: changesetNumber(changeset),
    node: stored,
  });
}

async function moveQName(
  engine: Engine,
  { records, branch }: Changes,
  from?: NodeDraft,
  to?: NodeDraft,
): Promise<void> {
  if (from?._qname === to?._qname) return;
  if (from && from._qname !== defaultQName(from._doc)) records.delete(QNAMES, recordId(branch.key, from._qname));
  if (!to || to._qname === defaultQName(to._doc)) return;
  const id = recordId(branch.key, to._qname);
  if (isDefinitionKind(to._qname) || engine.dictionaries.builtIn.get(to._qname) || (await records.get(QNAMES, id))) {
    throw new DragomanError('conflict', `The QName "${to._qname}" is taken`);
  }
  records.put(QNAMES, id, { node: to._doc });
}
