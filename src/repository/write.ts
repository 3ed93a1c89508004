/**
 * The write path for one node. Every create, update, touch, approve and delete passes through `writeNode`.
 *
 * Nothing here writes to the store. Records are staged, that is, added to the transaction that `OpenBranch.write`
 * commits once all the writes of the commit have been staged.
 */
import { requireRole } from '../base/actor.ts';
import { DragomanError } from '../base/errors.ts';
import { checkLimit } from '../base/limits.ts';
import { pauseIfLarge } from '../base/scheduler.ts';
import { nextSystemFields, now, type SystemFields } from '../base/system.ts';
import { deleteAssociationsOf, linkEnds, releaseOwnership } from './associations/integrity.ts';
import { keepBlobs } from './attachments/uploads.ts';
import type { Changes } from './branch.ts';
import { isDefinitionKind } from './definitions/definition.ts';
import type { Dictionary } from './definitions/dictionary.ts';
import type { CommitState, Engine } from './engine.ts';
import { encodeVersion, textOf, VERSIONS } from './history/version-record.ts';
import { intercept, viewFor, type WriteContext } from './interceptor.ts';
import { type Association, type ContentNode, defaultQName, type NodeDraft, UNSAVED_ROOT } from './node.ts';
import { isWithheld, stageUnpublished, WITHHELD } from './reader-copies.ts';
import { approvedId, NODES, type NodeRecord, QNAMES, recordId, versionId } from './records.ts';
import { indexWords } from './search/index-words.ts';
import { validateConfigs, validateNode } from './validate.ts';

export type WriteRequest = Pick<WriteContext, 'operation' | 'node' | 'before'> & {
  /** Set only for a restore: the `_system` of the node's newest version, from which the numbering continues. */
  lastSystemFields?: SystemFields;
  allowsOldProblems?: boolean;
};

/**
 * Runs the interceptors of the node's features. Inside the innermost one, it checks the caller's role, validates the
 * node as the interceptors have left it, and stages its records.
 */
export async function writeNode(commit: CommitState, changes: Changes, request: WriteRequest): Promise<void> {
  const { operation, node, before } = request;
  const { engine } = commit;
  const dictionary = await changes.dictionary();
  const isDefinition = isDefinitionKind(node._type);
  const needsValidation = operation !== 'delete' && operation !== 'approve';
  refuseForbiddenTypes(dictionary, changes.by, node, before);
  // The reply to a save may have these, and a client may save that reply.
  if (isDefinition) delete node._warnings;
  if (needsValidation) validateConfigs(engine, dictionary, node, before);

  const context: WriteContext = {
    operation,
    node,
    isRestore: request.lastSystemFields !== undefined,
    before,
    changes,
    dictionary,
    caller: changes.branch.caller,
    by: changes.by,
    features: dictionary.featuresOf(node),
    featuresBefore: before ? dictionary.featuresOf(before) : {},
    role: isDefinition ? 'admin' : 'editor',
    borrowedSchemas: [],
    allowsOldProblems: request.allowsOldProblems ?? false,
  };
  const validateAndStage = async (): Promise<void> => {
    if (!changes.by) requireRole(context.caller.actor, context.role);
    protectRoot(operation, node);
    if (needsValidation) validateNode(context);

    // Read again, as an interceptor may have written or labelled this node since `before` was read.
    const current = await changes.records.get(NODES, recordId(changes.branch.key, node._doc));
    if (operation === 'delete') await stageDeletion(engine, changes, request);
    else if (operation === 'approve' && current) await stageApproval(changes, current);
    else await stageVersion(commit, changes, request, current);

    const after = operation === 'delete' ? undefined : node;
    if (isDefinition) await engine.dictionaries.stageChange(changes.branch.key, changes.records, before, after);
  };
  await intercept(engine.interceptors, context, validateAndStage, (feature) => viewFor(context, feature));
}

/** For a create, update or touch: stages the node's record with its search words, and a new version. */
async function stageVersion(
  commit: CommitState,
  changes: Changes,
  { node, lastSystemFields }: WriteRequest,
  current: NodeRecord | undefined,
): Promise<void> {
  const { engine } = commit;
  const { records, branch } = changes;
  const ends = node._is_association && (await linkEnds(changes, node, current, commit.newAssociations));
  const _system = nextSystemFields(current?.node._system ?? lastSystemFields, branch.caller.actor.name);
  const stored: ContentNode = { ...node, _system };
  const text = textOf(stored);
  const bytes = Buffer.byteLength(text) + Buffer.byteLength(`,"_system":${JSON.stringify(_system)}`);
  checkLimit(engine.limits, 'nodeBytes', bytes);
  await pauseIfLarge(bytes);
  await updateQNameIndex(engine, changes, current?.node, node);
  if (node._attachments) await keepBlobs(records, node, current?.node);

  const id = recordId(branch.key, node._doc);
  const { version, chain } = encodeVersion(id, stored, current, text);
  await pauseIfLarge(bytes);
  records.put(NODES, id, {
    branch: branch.key,
    kind: ends ? 'association' : 'node',
    node: stored,
    labels: current?.labels ?? [],
    ...(chain && { chain }),
    ...(ends ?? (await indexWords(stored))),
  });
  records.put(VERSIONS, versionId(branch.key, node._doc, _system.changeset), version);
}

/** Marks the node as approved and replaces its approved copy, which keeps its own labels. No version is added. */
async function stageApproval({ records, branch }: Changes, current: NodeRecord): Promise<void> {
  const { _doc, _system } = current.node;
  const approved = { changeset: _system.changeset, by: branch.caller.actor.name, on: now() };
  const node = { ...current.node, _system: { ..._system, approved } };
  const earlier = await records.get(NODES, approvedId(branch.key, _doc));
  const labels = earlier?.labels ?? (isWithheld(current) ? [WITHHELD] : []);
  records.put(NODES, recordId(branch.key, _doc), { ...current, node });
  records.put(NODES, approvedId(branch.key, _doc), { ...current, kind: 'approved', node, labels });
}

/** Deletes the node, its copies, its QName and its associations. Its versions stay, so it can be restored. */
async function stageDeletion(engine: Engine, changes: Changes, { node, before }: WriteRequest): Promise<void> {
  const { records, branch } = changes;
  const id = recordId(branch.key, node._doc);
  if (isWithheld(await records.get(NODES, id))) await stageUnpublished(records, branch.key, node._doc);
  records.delete(NODES, id);
  if (before?._system.approved) records.delete(NODES, approvedId(branch.key, node._doc));
  await updateQNameIndex(engine, changes, before, undefined);
  if (node._is_association) await releaseOwnership(changes, node as Association);
  else await deleteAssociationsOf(changes, node._doc);
}

/** Frees the QName of `from` and reserves that of `to`, refusing one that is taken. Default QNames need no record. */
async function updateQNameIndex(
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

/** Refuses a change of type to or from a definition kind, and a caller's write to a type that only features manage. */
function refuseForbiddenTypes(
  dictionary: Dictionary,
  by: string | undefined,
  node: NodeDraft,
  before?: ContentNode,
): void {
  const oldType = before?._type ?? node._type;
  const types = [node._type, oldType];
  if (node._type !== oldType && types.some(isDefinitionKind)) {
    throw new DragomanError('invalid', `A node of type ${oldType} cannot become a ${node._type}`);
  }
  const managed = types.flatMap((type) => dictionary.lineage(type)).find((definition) => definition.managed);
  if (managed && !by)
    throw new DragomanError('invalid', `${managed._qname} is kept by the server and cannot be written`);
}

/** Refuses to delete the root node or to change its type or QName, and to give those to any other node. */
function protectRoot(operation: string, node: NodeDraft): void {
  const { _doc, _type, _qname } = UNSAVED_ROOT;
  if (node._doc !== _doc) {
    if (node._type !== _type && node._qname !== _qname) return;
    throw new DragomanError('invalid', `Only the root node can have the type ${_type} or the QName ${_qname}`);
  }
  if (operation === 'delete' || node._type !== _type || node._qname !== _qname) {
    throw new DragomanError('invalid', 'The root node cannot be deleted, nor be given another type or QName');
  }
}
