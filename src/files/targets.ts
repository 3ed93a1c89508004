import { posix } from 'node:path';
import { DragomanError } from '../base/errors.ts';
import { canonicalLocale } from '../base/locale.ts';
import type { Config } from './config.ts';
import type { LocaleDocument, Scalar } from './formats/format.ts';
import { holdsAllLocales, openDocument } from './formats/index.ts';
import { json } from './formats/json.ts';
import { leavesOf } from './formats/reshape.ts';
import { groupBy } from './group-by.ts';
import { pathFor } from './locale-paths.ts';
import { LOCK_FILE, type Lock, type LockEntry } from './lock.ts';
import { findSources, formerSource, type SourceMatch } from './sources.ts';
import { spellingFinder } from './spellings.ts';
import type { TextFile } from './text-file.ts';
import { type TranslationUnit, unitsOf } from './units.ts';

/** The translation of one source file into one locale. If the source was deleted, it has no units or `sourceFile`. */
export interface TargetFile {
  path: string;
  /** In the config's spelling. `from` and `to` are canonical. */
  locale: string;
  from: string;
  to: string;
  source: SourceMatch;
  sourceFile?: TextFile;
  /** The target's current content; absent if the file does not exist yet. */
  file?: TextFile;
  document: LocaleDocument;
  units: TranslationUnit[];
  /** Set if the locale holds only what differs from another, so that keys which it lacks are not added. */
  isPartial?: boolean;
}

/**
 * Reads and parses every source and target file. Throws one error that lists all the invalid ones. With `prune`, keys
 * that only a target has count as obsolete even if the source is not known to have had them.
 */
export async function loadTargets(
  config: Config,
  lock: Lock,
  locales: readonly string[],
  prune = false,
): Promise<{ targets: TargetFile[]; warnings: string[] }> {
  const { sources, unmatched, warnings } = await findSources(config);
  if (sources.length === 0) throw new DragomanError('not-found', `No source file matches ${unmatched.join(' or ')}`);
  warnings.push(...unmatched.map((pattern) => `No source file matches ${pattern}`));
  const recorded = groupBy(lock.content.entries, ({ file, locale }) => [`${locale} ${file}`]);
  const patterns = new Set(sources.map(({ pattern }) => pattern));
  const deleted = [...new Set(lock.content.entries.map(({ file }) => file))].flatMap((pattern) =>
    patterns.has(pattern) ? [] : (formerSource(pattern, config) ?? []),
  );
  const identify = async (path: string): Promise<string> => (await config.folder.identify(path)) ?? path;
  const taken = new Set(await Promise.all([config.name, LOCK_FILE, ...sources.map(({ path }) => path)].map(identify)));
  const targets: TargetFile[] = [];
  const faults = new Set<string>();
  const spellingFor = spellingFinder(config, sources);
  for (const source of [...sources, ...deleted]) {
    const excluded = source.entry.excludeLocales?.map(canonicalLocale);
    for (const locale of locales.filter((it) => !excluded?.includes(canonicalLocale(it)))) {
      try {
        const entries = recorded.get(`${canonicalLocale(locale)} ${source.pattern}`) ?? [];
        const spelling = await spellingFor(source, locale);
        const target = await loadTarget(config, source, locale, spelling, entries, { warnings, prune });
        if (!target) continue;
        const identity = await identify(target.path);
        if (taken.has(identity) && !holdsAllLocales(source.kind))
          throw new DragomanError(
            'invalid',
            `${target.path} cannot be the translation of ${source.path}: it is already in use`,
          );
        taken.add(identity);
        targets.push(target);
      } catch (error) {
        if (error instanceof DragomanError) faults.add(error.message);
        else if (error instanceof RangeError) faults.add(`${source.path} or its translation is nested too deeply`);
        else throw error;
      }
    }
  }
  if (faults.size > 0) throw new DragomanError('invalid', [...faults].join('\n'));
  return { targets, warnings: [...new Set(warnings)] };
}

/** Returns undefined if neither the source nor the target file exists. */
async function loadTarget(
  config: Config,
  source: SourceMatch,
  locale: string,
  spelling: string,
  entries: readonly LockEntry[],
  { warnings, prune }: { warnings: string[]; prune: boolean },
): Promise<TargetFile | undefined> {
  const path = pathFor(source.pattern, spelling);
  const [from, to] = [canonicalLocale(config.sourceLocale), canonicalLocale(locale)];
  const [sourceFile, file] = [await config.folder.read(source.path), await config.folder.read(path)];
  const model = sourceFile ?? file;
  if (!model) return undefined;
  const generated = new Set(entries.filter(({ author }) => author !== 'person').map(({ key }) => key));
  const recorded = new Set(entries.map(({ key }) => key));
  const document = openDocument(source.kind, {
    source: model,
    target: file,
    from: sourceFile ? from : to,
    to,
    configLocale: spelling,
    isGenerated: (key) => generated.has(key),
    isRemovable: (key) => prune || recorded.has(key),
  });
  const placeholders = document.placeholders?.concat(source.entry.placeholders ?? []) ?? source.entry.placeholders;
  const entry = { ...source.entry, placeholders };
  const target = { path, locale, from, to, source: { ...source, entry }, sourceFile, file, document, units: [] };
  if (!sourceFile) return target;
  warnings.push(...(document.warnings ?? []));
  const overrides = source.kind.type === 'json' ? await readOverrides(config, target, warnings) : new Map();
  const units = unitsOf(document.messages, source, overrides);
  upgradeEntries(entries, document, units);
  return { ...target, units };
}

/**
 * Updates, in place, the entries of a lock from before id lists and metadata were recognized. Such a lock has items by
 * position, and descriptions as messages of their own. Without this, their translations would count as stale or as
 * a person's.
 */
function upgradeEntries(
  entries: readonly LockEntry[],
  document: LocaleDocument,
  units: readonly TranslationUnit[],
): void {
  const byKey = new Map(units.map((unit) => [unit.key, unit]));
  for (const entry of entries)
    if (!document.existing.has(entry.key)) entry.key = document.formerKeys?.get(entry.key) ?? entry.key;
  const descriptions = entries.filter(
    ({ key }) => key.endsWith('/description') && !byKey.has(key) && !document.existing.has(key),
  );
  const described = new Set(descriptions.map(({ source }) => source));
  const notes = new Map(document.messages.map(({ key, context }) => [key, context]));
  for (const entry of entries) {
    const note = notes.get(entry.key);
    if (note !== undefined && described.has(note)) entry.context = byKey.get(entry.key)?.context;
  }
}

/**
 * Reads fixed translations by message name. For `es/common.json` these are in `es/es-overrides.json`, which covers the
 * folder, and in `es/common-overrides.json`, which takes precedence.
 */
async function readOverrides(
  { folder }: Config,
  { path, locale, document }: TargetFile,
  warnings: string[],
): Promise<Map<string, Scalar>> {
  const { dir, name: stem } = posix.parse(path);
  const overrides = new Map<string, Scalar>();
  for (const prefix of new Set([locale, stem])) {
    const file = await folder.read(posix.join(dir, `${prefix}-overrides.json`));
    if (!file?.text.trim()) continue;
    const known = new Set(document.messages.flatMap(({ name, paths }) => [name, paths[0]?.join('.')]));
    for (const [steps, value] of leavesOf(json.parse(file).root)) {
      const name = steps.join('.');
      overrides.set(name, value);
      if (prefix === stem && !known.has(name)) warnings.push(`${file.path}: the source has no key "${name}"`);
    }
  }
  return overrides;
}
