import picomatch from 'picomatch';
import { glob } from 'tinyglobby';
import { DragomanError } from '../base/errors.ts';
import { canonicalLocale } from '../base/locale.ts';
import type { Config, FilesEntry } from './config.ts';
import type { FileKind } from './formats/format.ts';
import { holdsAllLocales, kindOf } from './formats/index.ts';
import {
  isKnownLocale,
  LOCALE_PLACEHOLDER,
  matchPath,
  pathFor,
  spelledIn,
  wildcardsOf,
  withWildcards,
} from './locale-paths.ts';

/** A source file matched by a config entry. `pattern` is the path of its translations, with `[locale]` in it. */
export type SourceMatch = { path: string; pattern: string; entry: FilesEntry; kind: FileKind };

const IGNORED = ['**/node_modules/**', '**/*-overrides.json'];
/** Replaces `[locale]` while a glob is compiled, as the brackets would be read as a character class. */
const MARK = 'DRAGOMANLOCALE';

/** `unmatched` lists globs with no match. `warnings` name the files that were taken for translations. */
type FoundSources = { sources: SourceMatch[]; unmatched: string[]; warnings: string[] };

/** Finds all source files. One that several entries match goes to the first. */
export async function findSources(config: Config): Promise<FoundSources> {
  const sources = new Map<string, SourceMatch>();
  const unmatched: string[] = [];
  const warnings: string[] = [];
  for (const entry of config.files) {
    for (const include of entry.include) {
      const found = await match(include, entry, config, warnings);
      if (found.length === 0) unmatched.push(entry.source ?? pathFor(include, config.sourceLocale));
      for (const source of found) if (!sources.has(source.pattern)) sources.set(source.pattern, source);
    }
  }
  return { sources: [...sources.values()], unmatched, warnings };
}

/** Reconstructs a deleted source from its pattern in the lock. Undefined if the config no longer covers it. */
export function formerSource(pattern: string, { files, sourceLocale }: Config): SourceMatch | undefined {
  const sourceIn = ({ include, source }: FilesEntry): string | undefined => {
    const path = pathFor(pattern, sourceLocale);
    if (!source) return include.some((it) => patternFinder(it, sourceLocale)(path) === pattern) ? path : undefined;
    const parts = matchPath(include.join(), pattern)?.parts;
    return parts?.length ? withWildcards(source, parts) : undefined;
  };
  for (const entry of files) {
    const [path, kind] = [sourceIn(entry), kindOf(pattern, entry.format)];
    if (path && kind && !picomatch.isMatch(path, excludedBy(entry))) return { path, pattern, entry, kind };
  }
  return undefined;
}

async function match(include: string, entry: FilesEntry, config: Config, warnings: string[]): Promise<SourceMatch[]> {
  const { folder, sourceLocale } = config;
  const { source } = entry;
  const wanted = asGlob(source ?? pathFor(include, sourceLocale));
  const found = await glob(wanted, { cwd: folder.root, ignore: excludedBy(entry), expandDirectories: false });
  const paths = source && wildcardsOf(source).length > 0 ? withoutTranslations(found, entry, config, warnings) : found;
  const patternOf = patternFinder(include, sourceLocale);
  return paths.sort().flatMap((path) => {
    const parts = source ? matchPath(source, path)?.parts : undefined;
    const kind = kindOf(path, entry.format);
    const pattern = source ? parts && withWildcards(include, parts) : holdsAllLocales(kind) ? path : patternOf(path);
    if (kind) return pattern ? { path, pattern, entry, kind } : [];
    // A trailing wildcard also matches images and other assets, which are skipped.
    if (include.endsWith('*')) return [];
    throw new DragomanError('invalid', `The format of ${path} is not known; give its entry in "files" a "format"`);
  });
}

function excludedBy({ exclude = [] }: FilesEntry): string[] {
  return [...IGNORED, ...exclude.map(asGlob)];
}

/**
 * Drops the translations that a `source` pattern matches too, as `docs/**` does `docs/es/a.md`. A language that the
 * config does not list is recognized by its having a page that the source also has.
 */
function withoutTranslations(paths: string[], entry: FilesEntry, config: Config, warnings: string[]): string[] {
  const all = new Set(paths);
  const configured = new Set([config.sourceLocale, ...config.locales].map(canonicalLocale));
  const matches = new Map(paths.map((path) => [path, matchPath(entry.include.join(), path)]));
  const others = new Set<string>();
  for (const found of matches.values()) {
    if (!found?.locale || !isKnownLocale(found.locale) || configured.has(canonicalLocale(found.locale))) continue;
    if (all.has(withWildcards(entry.source ?? '', found.parts))) others.add(found.locale);
  }
  if (others.size > 0)
    warnings.push(
      `${entry.source}: files for ${[...others].sort().join(', ')} are taken for translations, and left alone`,
    );
  return paths.filter((path) => {
    const locale = matches.get(path)?.locale;
    return !locale || !(others.has(locale) || configured.has(canonicalLocale(locale)));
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
  const { source } = picomatch.makeRe(asGlob(include.replaceAll(LOCALE_PLACEHOLDER, MARK)));
  const spelled = spelledIn(include, locale).replaceAll('+', '\\+');
  const expression = new RegExp(
    source.replaceAll(MARK, () => `(?<at${count++}>${spelled})`),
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
