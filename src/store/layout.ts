import { idOf } from '../base/ids.ts';
import type { Collection } from './store.ts';

/** What is indexed in a collection: all that any `Collection` of its name has asked for. */
export type Layout = Required<Pick<Collection<unknown>, 'indexes' | 'lookups' | 'words'>>;

export const EMPTY_LAYOUT: Layout = { indexes: [], lookups: [], words: [] };

export function union(layout: Layout, more: Partial<Layout>): Layout {
  const added = difference({ ...EMPTY_LAYOUT, ...more }, layout);
  return {
    indexes: [...layout.indexes, ...added.indexes],
    lookups: [...layout.lookups, ...added.lookups],
    words: [...layout.words, ...added.words],
  };
}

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

/** The paths that have a column of their own. */
export function columnPaths({ indexes }: Layout): string[] {
  return [...new Set(indexes.flat())].filter((path) => path !== '_id');
}

/**
 * The paths of which a record must have one to be in an index. That is the last alone when an earlier index can answer
 * for the paths before it, so that an index on a rare path costs the other records nothing.
 */
export function requiredPaths(index: readonly string[], { indexes }: Layout): readonly string[] {
  const prefix = index.slice(0, -1);
  const position = indexes.findIndex((other) => identifierOf(...other) === identifierOf(...index));
  const earlier = indexes.slice(0, position);
  return earlier.some((other) => prefix.every((path, at) => other[at] === path)) ? index.slice(-1) : index;
}

const identifiers = new Map<string, string>();

/** A name for paths that is safe in either database. The digest tells apart those that differ in case or punctuation. */
export function identifierOf(...paths: string[]): string {
  const key = JSON.stringify(paths);
  const name = identifiers.get(key) ?? `${paths.join('_').replace(/\W/g, '_').slice(0, 60)}_${idOf(key).slice(0, 10)}`;
  identifiers.set(key, name);
  return name;
}
