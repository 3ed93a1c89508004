/** The two points at which a write is validated: before the interceptors run, and inside the innermost. */
import type { Problem } from '../base/errors.ts';
import { MAX_PROBLEMS, refuseProblems } from '../base/validation.ts';
import type { Dictionary } from './definitions/dictionary.ts';
import type { Engine } from './engine.ts';
import type { WriteContext } from './interceptor.ts';
import type { NodeDraft } from './node.ts';

/**
 * Validates a node's type and feature configs up front, so that interceptors can rely on theirs. A problem that the
 * node already had, in the config of a feature that has no interceptors, is left for `validateNode` to judge.
 */
export function validateConfigs(engine: Engine, dictionary: Dictionary, node: NodeDraft, before?: NodeDraft): void {
  const problems = dictionary.featureProblems(node);
  if (problems.length === 0) return;
  const isReliedOn = ({ path }: Problem): boolean =>
    path === '_type' || engine.interceptors.some(({ feature }) => `${path}/`.startsWith(`_features/${feature}/`));
  const old = before ? dictionary.featureProblems(before).filter((problem) => !isReliedOn(problem)) : [];
  refuseProblems('The node', without(problems, old));
}

/** Validates the node as the interceptors have left it. */
export function validateNode(context: WriteContext): void {
  const { node, before, dictionary, borrowedSchemas, allowsOldProblems } = context;
  // Undoing a deletion brings back the node that was there, even if its schema has become stricter.
  if (context.isRestore && context.changes.isUndo) {
    refuseProblems('The node', dictionary.featureProblems(node));
    return;
  }
  const problemsOf = (version: NodeDraft): Problem[] => {
    const schemas = [...Object.keys(dictionary.featuresOf(version)), ...borrowedSchemas];
    return [...dictionary.featureProblems(version), ...dictionary.contentProblems(version, schemas)];
  };
  const problems = problemsOf(node);
  // A list that was cut short may hide a new problem behind the old ones.
  const isComplete = problems.length < MAX_PROBLEMS;
  const isCompared = allowsOldProblems && problems.length > 0 && isComplete && before?._type === node._type;
  refuseProblems('The node', isCompared ? without(problems, problemsOf(before)) : problems);
}

function without(problems: Problem[], old: Problem[]): Problem[] {
  const keyOf = ({ path, message }: Problem): string => `${path} ${message}`;
  const known = new Set(old.map(keyOf));
  return problems.filter((problem) => !known.has(keyOf(problem)));
}
