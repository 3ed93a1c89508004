/** The MongoDB indexes that a collection's declarations call for. */
import type { IndexDescription } from 'mongodb';
import { EMPTY_LAYOUT, identifierOf, type Layout, requiredPaths, union } from '../layout.ts';
import { conjunctsOf } from '../query/condition.ts';
import type { ParsedQuery } from '../query/parse-query.ts';
import { isScalar } from '../query/values.ts';
import type { Collection } from '../store.ts';
import { fieldOf } from './documents.ts';

/** `isLookup` is set for an index on a path of `lookups` or `words`. Users add those, so there may be too many. */
export type Index = { description: IndexDescription & { name: string }; isLookup: boolean };

/** For a list of values, MongoDB merges one sorted index scan for each, up to this many. Past it, it sorts in memory. */
const MAX_MERGED_SCANS = 200;

/** The indexes for filters. Existing databases have them under these names, so neither may change. */
export function filterIndexesOf(collection: Collection<unknown>): Index[] {
  const layout = union(EMPTY_LAYOUT, collection);
  const compound = layout.indexes.map((paths) =>
    filterIndex([...paths, '_id'], paths.length > 1 ? requiredPaths(paths, layout) : []),
  );
  return [
    ...compound.map((description) => ({ description, isLookup: false })),
    ...[...layout.lookups, ...layout.words].map((path) => ({
      description: filterIndex([path], [path]),
      isLookup: true,
    })),
  ];
}

/**
 * The index that gives a query's records in the order of its sort, or undefined if the layout promises none.
 *
 * An index for filters often cannot: MongoDB sorts only by adjacent keys, all forwards or all backwards, and never from
 * a partial index that lacks some matches. A layout promises a sort by one path of a compound index, if the filter
 * fixes the paths before it, and by one lookup, if the filter fixes the paths of the first compound index.
 */
export function sortIndexOf(layout: Layout, { condition, sort }: ParsedQuery): Index | undefined {
  const [field, id, ...more] = sort;
  if (!field || !id || more.length > 0) return undefined;
  const valueCounts = new Map(
    conjunctsOf(condition).flatMap((it) =>
      it.op === '$in' && it.operand.every(isScalar) ? [[it.path, it.operand.length] as const] : [],
    ),
  );
  const isFixed = (paths: readonly string[]): boolean =>
    paths.reduce((scans, path) => scans * (valueCounts.get(path) ?? Number.POSITIVE_INFINITY), 1) <= MAX_MERGED_SCANS;
  const [declared] = layout.indexes
    .filter((paths) => paths.includes(field.path))
    .map((paths) => paths.slice(0, paths.indexOf(field.path)))
    .filter(isFixed)
    .sort((a, b) => b.length - a.length);
  const prefix = declared ?? (layout.lookups.includes(field.path) ? (layout.indexes[0] ?? []) : undefined);
  if (!prefix || prefix.includes(field.path) || !isFixed(prefix)) return undefined;

  const paths = [...prefix, field.path, '_id'];
  const key = ascending(paths);
  const isDescending = field.direction !== id.direction;
  if (isDescending) key[fieldOf(field.path)] = -1;
  // An ascending one may be the same as an index for filters, and then has its name.
  return { description: { key, name: identifierOf(...paths) + (isDescending ? '_down' : '') }, isLookup: !declared };
}

/** With exactly one `required` path the index is partial, and omits the records that lack that path. */
function filterIndex(paths: readonly string[], required: readonly string[]): Index['description'] {
  const key = ascending(paths);
  const [only] = required;
  if (only === undefined || required.length > 1) return { key, name: identifierOf(...paths) };
  return {
    key,
    name: `${identifierOf(...paths)}_some`,
    partialFilterExpression: { [fieldOf(only)]: { $exists: true } },
  };
}

function ascending(paths: readonly string[]): Record<string, 1 | -1> {
  return Object.fromEntries(paths.map((path) => [fieldOf(path), 1]));
}
