import { idOf } from '../base/ids.ts';
import type { Collection } from './store.ts';

/** The indexes of a collection. Several `Collection` objects can share a name; their declarations are merged. */
export type Layout = Required<Pick<Collection<unknown>, 'indexes' | 'lookups' | 'words'>>;

export const EMPTY_LAYOUT: Layout = { indexes: [], lookups: [], words: [] };

/** `layout`, followed by the indexes of `more` that it lacks. */
export function union(layout: Layout, more: Partial<Layout>): Layout {
  const added = difference({ ...EMPTY_LAYOUT, ...more }, layout);
  return {
    indexes: [...layout.indexes, ...added.indexes],
    lookups: [...layout.lookups, ...added.lookups],
    words: [...layout.words, ...added.words],
  };
}

/** The indexes of `layout` that are not in `known`, without duplicates. */
export function difference(layout: Partial<Layout>, known: Layout): Layout {
  const without = <T>(items: readonly T[] | undefined, others: readonly T[]): T[] => {
    const seen = new Set(others.map((other) => JSON.stringify(other)));
    return (items ?? []).filter((item) => !seen.has(JSON.stringify(item)) && seen.add(JSON.stringify(item)));
  };
  return {
    indexes: without(layout.indexes, known.indexes),
    lookups: without(layout.lookups, known.lookups),
    words: without(layout.words, known.words),
  };
}

export function isEmpty({ indexes, lookups, words }: Layout): boolean {
  return indexes.length + lookups.length + words.length === 0;
}

/** The paths that occur in compound indexes. The SQL stores keep each in a column of its own. */
export function columnPaths({ indexes }: Layout): string[] {
  return [...new Set(indexes.flat())].filter((path) => path !== '_id');
}

/**
 * Indexes are partial: a record is in one only if it has at least one of the paths returned here. Usually these are all
 * the index's paths. If an earlier index starts with the same leading paths, it is only the last: after `['branch',
 * 'kind']`, the index `['branch', 'source']` holds only the records that have a `source`.
 */
export function requiredPaths(index: readonly string[], { indexes }: Layout): readonly string[] {
  const prefix = index.slice(0, -1);
  const position = indexes.findIndex((other) => identifierOf(...other) === identifierOf(...index));
  const earlier = indexes.slice(0, position);
  return earlier.some((other) => prefix.every((path, at) => other[at] === path)) ? index.slice(-1) : index;
}

const identifiers = new Map<string, string>();

/**
 * A column or index name for these paths, valid in every database. A hash suffix separates paths that differ only in
 * case or punctuation. Existing databases contain these names, so the result must never change.
 */
export function identifierOf(...paths: string[]): string {
  const key = JSON.stringify(paths);
  const name = identifiers.get(key) ?? `${paths.join('_').replace(/\W/g, '_').slice(0, 60)}_${idOf(key).slice(0, 10)}`;
  identifiers.set(key, name);
  return name;
}
