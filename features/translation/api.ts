/** Helpers for other features, imported as `dragoman-cms/features/translation`. */
import { canonicalLocale, type NodeDraft } from 'dragoman-cms/feature';

/** The `_doc` of the master that `node` translates, or undefined when `node` is not a translation. */
export function masterIdOf(node: Pick<NodeDraft, '_features'>): string | undefined {
  const id = node._features['f:translation']?.['master-node-id'];
  return typeof id === 'string' ? id : undefined;
}

/** The master, edition and locale of a translation. Undefined for a node that is not a translation. */
export function targetOf(
  node: Pick<NodeDraft, '_features'>,
): { master: string; edition: string; locale: string } | undefined {
  const config = node._features['f:translation'];
  return (
    config && {
      master: String(masterIdOf(node)),
      edition: String(config.edition ?? '1.0'),
      locale: canonicalLocale(config.locale),
    }
  );
}
