/** Helpers for other features, imported as `dragoman-cms/features/translation`. */
import type { NodeDraft } from 'dragoman-cms/feature';

/** The `_doc` of the master that `node` translates, or undefined when `node` is not a translation. */
export function masterIdOf(node: Pick<NodeDraft, '_features'>): string | undefined {
  const id = node._features['f:translation']?.['master-node-id'];
  return typeof id === 'string' ? id : undefined;
}
