import { requireRole } from '../base/actor.ts';
import { DragomanError } from '../base/errors.ts';
import { refuseProblems } from '../base/validation.ts';
import type { Changes } from './branch.ts';
import type { Commit } from './commit.ts';
import { isDefinitionKind } from './definitions/definition.ts';
import type { Dictionary } from './definitions/dictionary.ts';
import { intercept, viewFor, type WriteContext } from './interceptor.ts';
import type { ContentNode, NodeDraft } from './node.ts';
import { protectRoot } from './root.ts';
import { stage, type WriteRequest } from './stage.ts';

/** The one write path. It stages a write in `changes`, whose owner commits it with whatever else they hold. */
export async function write(commit: Commit, changes: Changes, request: WriteRequest): Promise<void> {
  const { operation, node, before } = request;
  const { engine } = commit;
  const dictionary = await changes.dictionary();
  const isDefinition = isDefinitionKind(node._type);
  const isChecked = operation !== 'delete' && operation !== 'approve';
  refuseForbiddenTypes(dictionary, changes.by, node, before);
  if (isChecked) refuseProblems('The node', dictionary.featureProblems(node));

  const context: WriteContext = {
    operation,
    node,
    isRestore: request.continues !== undefined,
    before,
    changes,
    dictionary,
    caller: changes.branch.caller,
    by: changes.by,
    features: dictionary.featuresOf(node),
    featuresBefore: before ? dictionary.featuresOf(before) : {},
    role: isDefinition ? 'admin' : 'editor',
    borrowedSchemas: [],
  };
  const core = async (): Promise<void> => {
    if (!changes.by) requireRole(context.caller.actor, context.role);
    protectRoot(operation, node);
    if (isChecked) {
      const schemas = [...Object.keys(dictionary.featuresOf(node)), ...context.borrowedSchemas];
      refuseProblems('The node', [...dictionary.featureProblems(node), ...dictionary.contentProblems(node, schemas)]);
    }
    await stage(commit, changes, request);
    const after = operation === 'delete' ? undefined : node;
    if (isDefinition) await engine.dictionaries.change(changes.branch.key, changes.records, before, after);
  };
  await intercept(engine.interceptors, context, core, (feature) => viewFor(context, feature));
}

function refuseForbiddenTypes(
  dictionary: Dictionary,
  by: string | undefined,
  node: NodeDraft,
  before?: ContentNode,
): void {
  const types = [node._type, before?._type ?? node._type];
  if (types[0] !== types[1] && types.some(isDefinitionKind)) {
    throw new DragomanError('invalid', `A node of type ${types[1]} cannot become a ${types[0]}`);
  }
  const managed = types.flatMap((type) => dictionary.lineage(type)).find((definition) => definition.managed);
  if (managed && !by)
    throw new DragomanError('invalid', `${managed._qname} is kept by the server and cannot be written`);
}
