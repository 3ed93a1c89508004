import { basename, dirname, posix, resolve, win32 } from 'node:path';
import schema from 'dragoman-cms/dragoman.schema.json' with { type: 'json' };
import { DragomanError } from '../base/errors.ts';
import { canonicalLocale } from '../base/locale.ts';
import { compilePattern } from '../base/pattern.ts';
import { checker } from '../base/validation.ts';
import type { GlossaryTerm } from '../shared/glossary.ts';
import { isObject } from '../shared/json.ts';
import type { ServiceSettings } from '../shared/replies/services.ts';
import { holdsAllLocales, kindOf } from './formats/index.ts';
import { readJsonValue } from './formats/json.ts';
import { LOCALE_PLACEHOLDER, wildcardsOf } from './locale-paths.ts';
import { ProjectFolder } from './project-folder.ts';

export const CONFIG_FILE = 'dragoman.config.json';

/** The config's `service`: a provider type, its settings, and the service to use when this one fails. */
export type ServiceConfig = Partial<ServiceSettings> & {
  type: string;
  retries?: number;
  fallback?: ServiceConfig;
};

/** One item of the config's `files`, validated and with its paths normalized. */
export interface FilesEntry {
  /** The entry's index in the config's `files`. */
  index: number;
  include: string[];
  source?: string;
  /** Globs for source files to leave out. */
  exclude?: string[];
  /** Locales of the config that these files are not translated into. */
  excludeLocales?: string[];
  format?: string;
  excludePaths?: string[];
  context?: string | Record<string, string>;
  placeholders?: string[];
  textKeys?: string[];
}

/** `dragoman.config.json`, validated and with its shorthands expanded. */
export interface Config {
  folder: ProjectFolder;
  /** The file name of the config, for error messages. */
  name: string;
  /** Locales keep the config's spelling (`pt_BR`, not `pt-BR`), because file paths use it. */
  sourceLocale: string;
  locales: string[];
  /** The locales as listed, including the second spelling of one that `locales` has already. */
  spellings: string[];
  /** The locales that hold only what differs from another. Detected when left out. */
  partialLocales?: string[];
  service: ServiceConfig;
  files: FilesEntry[];
  glossary: GlossaryTerm[];
  extract?: { include?: string[]; exclude?: string[]; functions?: string[]; components?: string[]; file?: string };
}

type RawFilesEntry = Omit<FilesEntry, 'index' | 'include'> & { include: string | string[] };
type RawConfig = Omit<Config, 'folder' | 'name' | 'spellings' | 'files' | 'glossary'> & {
  files: (string | RawFilesEntry)[];
  glossary?: (string | GlossaryTerm)[];
};

/** Reads and validates the config. Duplicate locales and the source locale are dropped from `locales`. */
export async function loadConfig(path = CONFIG_FILE): Promise<Config> {
  const [folder, name] = [new ProjectFolder(dirname(resolve(path))), basename(path)];
  const file = await folder.read(name).catch((error) => {
    if (error.code !== 'ENOENT') throw error;
  });
  if (!file) throw new DragomanError('not-found', `There is no ${path}; "dragoman init" writes one`);
  const value = readJsonValue(file);
  // Check the locales first: the schema's error would not name the bad one.
  if (isObject(value))
    for (const locale of [value.sourceLocale, value.locales].flat())
      if (typeof locale === 'string') canonicalLocale(locale);
  const written = checker<RawConfig>(name, schema)(value);
  const source = canonicalLocale(written.sourceLocale);
  const locales = new Map(written.locales.toReversed().map((locale) => [canonicalLocale(locale), locale]));
  locales.delete(source);
  return {
    ...written,
    folder,
    name,
    locales: [...locales.values()].reverse(),
    spellings: written.locales,
    files: written.files.map((entry, index) =>
      readEntry(typeof entry === 'string' ? { include: entry } : entry, index),
    ),
    glossary: (written.glossary ?? []).map(readTerm),
  };
}

function readEntry(entry: RawFilesEntry, index: number): FilesEntry {
  const include = [entry.include].flat().map(projectPath);
  const lacking = include.find(
    (pattern) => !pattern.includes(LOCALE_PLACEHOLDER) && !holdsAllLocales(kindOf(pattern, entry.format)),
  );
  if (lacking) throw new DragomanError('invalid', `The pattern "${lacking}" must have ${LOCALE_PLACEHOLDER} in it`);
  const source = entry.source && projectPath(entry.source);
  if (source && (include.length > 1 || wildcardsOf(source).join() !== wildcardsOf(include.join()).join()))
    throw new DragomanError(
      'invalid',
      `files[${index}] has a source, so its include must name one file, or have the same wildcards in the same order`,
    );
  for (const pattern of entry.placeholders ?? []) compilePattern(pattern);
  return { ...entry, index, include, source, exclude: entry.exclude?.map(projectPath) };
}

/** Normalizes a path or glob from the config to forward slashes. Throws if it is absolute or contains `..`. */
export function projectPath(written: string): string {
  const path = written.replaceAll('\\', '/');
  if (!win32.isAbsolute(path) && !/^[a-z]:|(?:^|[/{,])\.\.(?:[/},]|$)/i.test(path)) return posix.normalize(path);
  throw new DragomanError('invalid', `"${written}" leads outside the project; give a relative path without ".."`);
}

function readTerm(entry: string | GlossaryTerm): GlossaryTerm {
  if (typeof entry === 'string') return { term: entry };
  const { locale, sourceLocale } = entry;
  return {
    ...entry,
    locale: locale && canonicalLocale(locale),
    sourceLocale: sourceLocale && canonicalLocale(sourceLocale),
  };
}
