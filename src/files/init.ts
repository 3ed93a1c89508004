import { glob } from 'tinyglobby';
import { DragomanError } from '../base/errors.ts';
import { canonicalLocale, writtenLanguage } from '../base/locale.ts';
import { isObject, type JsonObject, own } from '../shared/json.ts';
import { requiredSettings } from '../shared/required-settings.ts';
import { builtInProviders } from '../translate/providers/index.ts';
import { CONFIG_FILE } from './config.ts';
import { kindOf } from './formats/index.ts';
import { readJsonValue } from './formats/json.ts';
import { groupBy } from './group-by.ts';
import { findLayouts } from './layouts.ts';
import { isKnownLocale, LOCALE_PLACEHOLDER, matchPath } from './locale-paths.ts';
import { GENERATED, type ProjectFolder } from './project-folder.ts';

export interface InitOptions {
  sourceLocale?: string;
  locales?: string[];
  service: string;
  force?: boolean;
}

/** A locale found in a file's path. `pattern` is the `include` glob that would cover the file and its siblings. */
type LocaleMatch = { locale: string; pattern: string };

/** Hugo's settings by language, such as `config/_default/menus.en.toml`. */
const SITE_CONFIG = /(?:^|\/)config\/.*\.toml$/;
/** The files that a project's tests read. Deeper down, `tests` is as likely to be a chapter of its docs. */
const TEST_DATA = '{test,tests,**/__tests__,**/__fixtures__,**/src/test}/**';
const LOCALE_IN_PATH =
  /(?<=^|[/._-])(?:[a-z]{2}|fil|yue|ast|kab|ckb)(?:[-_](?:[A-Z]{2}|[A-Z][a-z]{3}|\d{3}))?(?=\/|\.lproj\/|\.[\w.]+$)|(?<=^|\/)[a-z]{2}-[a-z]{2}(?=[/.])/g;

/** Writes a config that covers the locale files found in the folder. `notes` tells the user what was guessed. */
export async function writeConfig(
  folder: ProjectFolder,
  options: InitOptions,
): Promise<{ config: JsonObject; notes: string[] }> {
  if (!options.force && (await folder.read(CONFIG_FILE)))
    throw new DragomanError('conflict', `${CONFIG_FILE} exists already; --force replaces it`);
  for (const locale of [options.sourceLocale ?? [], options.locales ?? []].flat()) canonicalLocale(locale);
  const ignore = [...GENERATED, TEST_DATA];
  const paths = (await glob('**/*.*', { cwd: folder.root, ignore, followSymbolicLinks: false })).sort();
  const known = paths.filter((path) => kindOf(path) && !SITE_CONFIG.test(path));
  const layouts = await findLayouts(folder, known, options.sourceLocale);
  const matches = known.filter((path) => !layouts.covered.has(path)).flatMap(localesIn);
  const sourceLocale =
    options.sourceLocale ??
    asInPaths(layouts.sourceLocale, matches) ??
    likeliestSource(matches, layouts.files.length > 0);
  const patterns = new Set(matches.filter(({ locale }) => locale === sourceLocale).map(({ pattern }) => pattern));
  const listed = await listedLanguages(folder, paths);
  if (listed) patterns.add(listed.pattern);
  const templates = templateEntries(paths, matches, patterns);
  const isUsed = (pattern: string): boolean =>
    patterns.has(pattern) || templates.some(({ covers }) => covers === pattern);
  const found = new Set(
    matches.filter(({ locale, pattern }) => locale !== sourceLocale && isUsed(pattern)).map(({ locale }) => locale),
  );
  for (const locale of [...layouts.locales, ...(listed?.locales ?? [])]) if (locale !== sourceLocale) found.add(locale);
  const files = [...layouts.files, ...patterns, ...templates.map(({ include, source }) => ({ include, source }))];
  const locales = options.locales ?? (found.size > 0 ? [...found].sort() : [sourceLocale === 'es' ? 'en' : 'es']);
  const entries = files.map((entry) =>
    withoutVariants(
      entry,
      known,
      locales.filter((it) => found.has(it)),
      sourceLocale,
    ),
  );
  const config = {
    $schema: './node_modules/dragoman-cms/dragoman.schema.json',
    sourceLocale,
    locales,
    service: serviceOf(options.service),
    files: entries.length > 0 ? entries : [`locales/${LOCALE_PLACEHOLDER}.json`],
  };
  await folder.write(CONFIG_FILE, `${JSON.stringify(config, null, 2)}\n`);
  const isGuessed = layouts.files.length > 0 && patterns.size === 0 && !layouts.sourceLocale;
  const notes = [
    ...(isGuessed ? [`The source is taken to be in "${sourceLocale}". If it is not, change "sourceLocale".`] : []),
    ...(files.length > 0
      ? []
      : [`No locale files were found. Write locales/${sourceLocale}.json, or run "dragoman extract".`]),
    ...(options.locales || found.size > 0
      ? []
      : ['No translations were found. Put the locales that you want in "locales".']),
  ];
  return { config, notes };
}

/**
 * Adds `excludeLocales` to an entry for each locale whose language the entry already has under another name. For
 * example, an Android app has `values-cs` and a store listing in `cs-CZ`. A generated `values-cs-rCZ` would hide the
 * Czech that people wrote.
 */
function withoutVariants(
  entry: string | JsonObject,
  paths: readonly string[],
  locales: readonly string[],
  sourceLocale: string,
): string | JsonObject {
  const settings = typeof entry === 'string' ? { include: entry } : entry;
  const found = paths.flatMap((path) => matchPath(String(settings.include), path)?.locale ?? []);
  const own = new Set(found.filter(isKnownLocale).map(canonicalLocale));
  const languages = new Set([canonicalLocale(sourceLocale), ...own].map(writtenLanguage));
  const excludeLocales = locales.filter((it) => {
    const locale = canonicalLocale(it);
    return !own.has(locale) && languages.has(writtenLanguage(locale));
  });
  return own.size > 0 && excludeLocales.length > 0 ? { ...settings, excludeLocales } : entry;
}

/**
 * The locales of a `languages.json` such as `{"French": "fr"}`. `dragoman-cms/runtime` fetches each locale's messages
 * from the same folder.
 */
async function listedLanguages(
  folder: ProjectFolder,
  paths: readonly string[],
): Promise<{ pattern: string; locales: string[] } | undefined> {
  const path = paths.find((it) => /^(?:public|static)\/languages\.json$/.test(it));
  const file = path && (await folder.read(path));
  const list = file && readJsonValue(file);
  const locales = isObject(list) ? Object.values(list).map(String) : [];
  if (!path || locales.length === 0 || !locales.every(isKnownLocale)) return undefined;
  return { pattern: path.replace('languages', LOCALE_PLACEHOLDER), locales };
}

function localesIn(path: string): LocaleMatch[] {
  return [...path.matchAll(LOCALE_IN_PATH)].flatMap(({ 0: locale, index }) => {
    if (!isKnownLocale(locale)) return [];
    const [before, after] = [path.slice(0, index), path.slice(index + locale.length)];
    const extension = path.slice(path.lastIndexOf('.'));
    if (after.startsWith('.lproj/')) return { locale, pattern: `${before}${LOCALE_PLACEHOLDER}.lproj/*${extension}` };
    if (after.startsWith('/'))
      return /(?:^|\/)$/.test(before) ? { locale, pattern: `${before}${LOCALE_PLACEHOLDER}/**/*${extension}` } : [];
    const content = /^(?:.*\/)?content\//.exec(before)?.[0];
    // Hugo has a folder for each page, as in `content/posts/first/index.en.md`.
    if (content && before.endsWith('.')) return { locale, pattern: `${content}**/*.${LOCALE_PLACEHOLDER}${after}` };
    return { locale, pattern: before.replace(/(?<=\/)[^/]+(?=\.$)/, '*') + LOCALE_PLACEHOLDER + after };
  });
}

/** The locale that a site's config states, as its paths have it: a site in `en-US` may keep its pages in `en/`. */
function asInPaths(stated: string | undefined, matches: readonly LocaleMatch[]): string | undefined {
  const spellings = [stated, stated?.toLowerCase(), stated?.split(/[-_]/)[0]];
  return spellings.find((it) => matches.some(({ locale }) => locale === it)) ?? stated;
}

/** English if there is any, or if sources have no locale in their paths. Otherwise the locale with the most files. */
function likeliestSource(matches: readonly LocaleMatch[], hasUnnamedSource: boolean): string {
  const ranked = [...groupBy(matches, ({ locale }) => [locale])]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(([locale]) => locale);
  return (
    ranked.find((locale) => locale === 'en') ??
    ranked.find((locale) => locale.startsWith('en')) ??
    (hasUnnamedSource ? undefined : ranked[0]) ??
    'en'
  );
}

/** Config entries for `.pot` templates, used when there is no PO file in the source locale. */
function templateEntries(
  paths: readonly string[],
  matches: readonly LocaleMatch[],
  patterns: ReadonlySet<string>,
): { include: string; source: string; covers: string }[] {
  if ([...patterns].some((pattern) => pattern.endsWith('.po'))) return [];
  return paths
    .filter((path) => path.endsWith('.pot'))
    .map((source) => {
      const [, folder = '', domain] = /^(.*\/)?(.*)\.pot$/.exec(source) ?? [];
      const covers =
        matches.find(({ pattern }) => pattern.startsWith(folder) && pattern.endsWith('.po'))?.pattern ??
        `${folder}${LOCALE_PLACEHOLDER}.po`;
      return { include: covers.replace('**/*', `LC_MESSAGES/${domain}`), source, covers };
    });
}

/** The `service` of a new config. Each required setting refers to an environment variable, such as `GOOGLE_API_KEY`. */
function serviceOf(type: string): JsonObject {
  const schema = own(builtInProviders, type)?.configSchema;
  if (!schema)
    throw new DragomanError(
      'invalid',
      `There is no service "${type}"; choose from ${Object.keys(builtInProviders).join(', ')}`,
    );
  const required = requiredSettings(schema);
  const fields = new Set([...required, ...(isObject(schema.properties) && schema.properties.apiKey ? ['apiKey'] : [])]);
  const variable = (field: string): string => `\${${`${type}_${field.replace(/[A-Z]/g, '_$&')}`.toUpperCase()}}`;
  return fields.size > 0
    ? { type, providerConfig: Object.fromEntries([...fields].map((field) => [field, variable(field)])) }
    : { type };
}
