import { isObject } from '../shared/json.ts';
import { isLogical, parseFilter } from './query/condition.ts';
import { matcherOf } from './query/match.ts';
import type { Filter } from './store.ts';

/** Validates a filter. Throws an `invalid` error that names any unknown or malformed operator. */
export function checkFilter(filter: unknown): asserts filter is Filter {
  parseFilter(filter);
}

/** Validates a filter and compiles it into a predicate that matches as a store does. `undefined` fields are ignored. */
export function compileFilter(filter: Filter): (data: unknown) => boolean {
  return matcherOf(parseFilter(filter));
}

/**
 * Renames the field paths of a valid filter. Paths inside `$elemMatch` are relative to an item, and are not renamed.
 * When two paths get the same name, both conditions are kept under an `$and`.
 */
export function mapFilterPaths(filter: Filter, rename: (path: string) => string): Filter {
  const renamed = new Map<string, Filter[string]>();
  const clashes: Filter[] = [];
  for (const [key, value] of Object.entries(filter)) {
    if (isLogical(key) && Array.isArray(value)) {
      renamed.set(
        key,
        value.map((part) => (isObject(part) ? mapFilterPaths(part, rename) : part)),
      );
      continue;
    }
    const path = key.startsWith('$') ? key : rename(key);
    if (renamed.has(path)) clashes.push({ [path]: value });
    else renamed.set(path, value);
  }
  const result = Object.fromEntries(renamed);
  return clashes.length > 0 ? { $and: [result, ...clashes] } : result;
}
