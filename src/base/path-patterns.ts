import { compilePattern } from './pattern.ts';

/** Keys with no regular-expression syntax in them, and indexes: `recommendations[0]/title`. */
const PLAIN_PATH = /^(?:[^\\[\](){}*+?|^$.]|\[\d+\])*$/;

/**
 * Tells whether a path, spelled as `formatPath` does, is one of `entries`. Each is a literal path or a Java regular
 * expression over the whole path, with or without a leading `/`. Refuses a pattern that cannot be honoured.
 */
export function compilePaths(entries: readonly string[]): (path: string) => boolean {
  const bare = entries.map((entry) => entry.replace(/^(\^?)\\?\//, '$1').replace(/(?<!\\)\/$/, ''));
  const literals = new Set(bare);
  // Read as a pattern, `items[0]` would also match `items0`.
  const patterns = bare.filter((entry) => !PLAIN_PATH.test(entry)).map((entry) => compilePattern(entry));
  return (path) => literals.has(path) || patterns.some((pattern) => pattern.matchesWhole(path));
}
