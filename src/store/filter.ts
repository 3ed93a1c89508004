import { isObject } from '../base/json.ts';
import { isLogical, parseFilter } from './query/condition.ts';
import { matcherOf } from './query/match.ts';
import type { Filter } from './store.ts';

/** Refuses an unknown or malformed operator with an `invalid` error that names it, whatever the data. */
export function checkFilter(filter: unknown): asserts filter is Filter {
  parseFilter(filter);
}

/** Checks a filter and gives the test that a store would apply. A field set to `undefined` is no condition. */
export function compileFilter(filter: Filter): (data: unknown) => boolean {
  return matcherOf(parseFilter(filter));
}

/** Renames the field paths of a checked filter. Those inside `$elemMatch` are relative, and stay. */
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
