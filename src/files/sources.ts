import picomatch from 'picomatch';
import { glob } from 'tinyglobby';
import { DragomanError } from '../base/errors.ts';
import { type Config, type FilesEntry, LOCALE } from './config.ts';
import type { FileKind } from './formats/format.ts';
import { kindOf } from './formats/index.ts';

/** A file in the source locale. `pattern` is the path of its translations, with `[locale]` for their locale. */
export type Source = { path: string; pattern: string; entry: FilesEntry; kind: FileKind };

const IGNORED = ['**/node_modules/**', '**/*-overrides.json'];
/** Holds the place of the locale while a pattern is compiled. */
const MARK = 'DRAGOMANLOCALE';

export function pathFor(pattern: string, locale: string): string {
  return pattern.replaceAll(LOCALE, locale);
}

/** A file that several entries match belongs to the first. `unmatched` are the patterns that found nothing. */
export async function findSources(config: Config): Promise<{ sources: Source[]; unmatched: string[] }> {
  const sources = new Map<string, Source>();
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

/** The source that a pattern of the lock stood for, if the config still covers it. */
export function formerSource(pattern: string, { files, sourceLocale }: Config): Source | undefined {
  const path = pathFor(pattern, sourceLocale);
  const entry = files.find(
    ({ include, source }) => !source && include.some((it) => patternFinder(it, sourceLocale)(path) === pattern),
  );
  const kind = entry && kindOf(pattern, entry.format);
  return kind && { path, pattern, entry, kind };
}

async function match(include: string, entry: FilesEntry, { folder, sourceLocale }: Config): Promise<Source[]> {
  const wanted = asGlob(entry.source ?? pathFor(include, sourceLocale));
  const paths = await glob(wanted, { cwd: folder.root, ignore: IGNORED, expandDirectories: false });
  const patternOf = patternFinder(include, sourceLocale);
  return paths.sort().flatMap((path) => {
    const pattern = entry.source ? include : patternOf(path);
    const kind = kindOf(path, entry.format);
    if (kind) return pattern ? { path, pattern, entry, kind } : [];
    // A wildcard also finds the pictures beside the pages.
    if (include.endsWith('*')) return [];
    throw new DragomanError('invalid', `The format of ${path} is not known; give its entry in "files" a "format"`);
  });
}

/** Brackets and parentheses are common in the folders of web apps, and mean themselves. */
function asGlob(pattern: string): string {
  return pattern.replace(/[()[\]]/g, '\\$&');
}

/** Puts `[locale]` into a path wherever the pattern has it, and nowhere else that the locale's letters occur. */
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
      (text, place) => (place ? text.slice(0, place[0]) + LOCALE + text.slice(place[1]) : text),
      path,
    );
  };
}
