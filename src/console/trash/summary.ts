import type { DeletionSummary } from '../../shared/replies/trash.ts';
import { count, number } from '../lib/wording.ts';

/**
 * What goes along with the nodes that were asked to be deleted: `['112 × Post', '224 translations']`. Type names are
 * the owner's, in any language, so they are not put in the plural.
 */
export function takenAlong({ groups }: DeletionSummary, nameOf: (type: string) => string): string[] {
  const totals = new Map<string, number>();
  let translations = 0;
  for (const { _type, via, count: size } of groups) {
    if (via === 'a:has_translation') translations += size;
    else if (via) totals.set(_type, (totals.get(_type) ?? 0) + size);
  }
  return [
    ...[...totals].sort(([, a], [, b]) => b - a).map(([type, size]) => `${number(size)} × ${nameOf(type)}`),
    ...(translations > 0 ? [count(translations, 'translation')] : []),
  ];
}

/** How many nodes a deletion takes, translations aside. */
export function itemCount({ groups }: DeletionSummary): number {
  return groups.reduce((sum, { via, count: size }) => sum + (via === 'a:has_translation' ? 0 : size), 0);
}
