import picomatch from 'picomatch';
import { glob } from 'tinyglobby';
import { DragomanError } from '../base/errors.ts';
import { type Config, type FilesEntry, LOCALE_PLACEHOLDER } from './config.ts';
import type { FileKind } from './formats/format.ts';
import { kindOf } from './formats/index.ts';

/** A source file matched by a config entry. `pattern` is the path of its translations, with `[locale]` in it. */
export type SourceMatch = { path: string; pattern: string; entry: FilesEntry; kind: FileKind };

const IGNORED = ['**/node_modules/**', '**/*-overrides.json'];
/** Replaces `[locale]` while a glob is compiled, as the brackets would be read as a character class. */
const MARK = 'DRAGOMANLOCALE';

export function pathFor(pattern: string, locale: string): string {
  return pattern.replaceAll(LOCALE_PLACEHOLDER, locale);
}

/** Finds all source files. One that several entries match goes to the first. `unmatched` lists globs with no match. */
export async function findSources(config: Config): Promise<{ sources: SourceMatch[]; unmatched: string[] }> {
  const sources = new Map<string, SourceMatch>();
  const unmatched: string[] = [];
  for (const entry of config.files) {
    for (const include of entry.include) {
      const found = await match(include, entry, config);
      if (found.length === 0) unmatched.push(entry.source ?? pathFor(include, config.sourceLocale));
      for (const source of found) if (!sources.has(source.pattern)) sources.set(source.pattern, source);
    }
  }
  return { sources: [...sources.values()], unmatched };
}

/** Reconstructs a deleted source from its pattern in the lock. Undefined if the config no longer covers it. */
export function formerSource(pattern: string, { files, sourceLocale }: Config): SourceMatch | undefined {
  const path = pathFor(pattern, sourceLocale);
  const entry = files.find(
    ({ include, source }) => !source && include.some((it) => patternFinder(it, sourceLocale)(path) === pattern),
  );
  const kind = entry && kindOf(pattern, entry.format);
  return kind && { path, pattern, entry, kind };
}

async function match(include: string, entry: FilesEntry, { folder, sourceLocale }: Config): Promise<SourceMatch[]> {
  const wanted = asGlob(entry.source ?? pathFor(include, sourceLocale));
  const paths = await glob(wanted, { cwd: folder.root, ignore: IGNORED, expandDirectories: false });
  const patternOf = patternFinder(include, sourceLocale);
  return paths.sort().flatMap((path) => {
    const pattern = entry.source ? include : patternOf(path);
    const kind = kindOf(path, entry.format);
    if (kind) return pattern ? { path, pattern, entry, kind } : [];
    // A trailing wildcard also matches images and other assets, which are skipped.
    if (include.endsWith('*')) return [];
    throw new DragomanError('invalid', `The format of ${path} is not known; give its entry in "files" a "format"`);
  });
}

/** Escapes brackets and parentheses, which are literal in route folders such as `[id]` and `(shop)`. */
function asGlob(pattern: string): string {
  return pattern.replace(/[()[\]]/g, '\\$&');
}

/**
 * Returns a function from a source path to its pattern. Only the positions that `include` marks are replaced: with
 * `docs/[locale]/*.md`, the path `docs/en/en.md` gives `docs/[locale]/en.md`.
 */
function patternFinder(include: string, locale: string): (path: string) => string | undefined {
  let count = 0;
  const { source } = picomatch.makeRe(asGlob(pathFor(include, MARK)));
  const expression = new RegExp(
    source.replaceAll(MARK, () => `(?<at${count++}>${locale})`),
    'd',
  );
  return (path) => {
    const places = expression.exec(path)?.indices?.groups;
    if (!places) return undefined;
    return Object.values(places).reduceRight(
      (text, place) => (place ? text.slice(0, place[0]) + LOCALE_PLACEHOLDER + text.slice(place[1]) : text),
      path,
    );
  };
}
