import { compilePattern } from './pattern.ts';

/** Matches a literal path such as `recommendations[0]/title`: no regular-expression syntax apart from indexes. */
const PLAIN_PATH = /^(?:[^\\[\](){}*+?|^$.]|\[\d+\])*$/;

/**
 * Compiles a list of paths into a predicate on paths in the form of `formatPath`. Each entry is a literal path or a
 * Java regular expression that must match the whole path, with or without a leading `/`. For example,
 * `items\[\d+\]/title` matches `items[3]/title`. Throws `invalid` for an unsupported pattern.
 */
export function compilePaths(entries: readonly string[]): (path: string) => boolean {
  const bare = entries.map((entry) => entry.replace(/^(\^?)\\?\//, '$1').replace(/(?<!\\)\/$/, ''));
  const literals = new Set(bare);
  // Read as a pattern, `items[0]` would also match `items0`.
  const patterns = bare.filter((entry) => !PLAIN_PATH.test(entry)).map((entry) => compilePattern(entry));
  return (path) => literals.has(path) || patterns.some((pattern) => pattern.matchesWhole(path));
}
