import { posix } from 'node:path';
import { glob } from 'tinyglobby';
import { isLocale } from '../base/locale.ts';
import { isObject, type JsonObject, type JsonValue } from '../shared/json.ts';
import { readJsonValue } from './formats/json.ts';
import { isKnownLocale, matchPath, withWildcards } from './locale-paths.ts';
import { GENERATED, type ProjectFolder } from './project-folder.ts';

/** A `files` entry whose source has no locale in its path. */
type Layout = { include: string; source: string };

/** A site generator, known by its config file. */
interface SiteGenerator {
  /** Matches the path of the config. The first group is the site's folder. */
  config: RegExp;
  /** What the config must say, where its name is not enough. */
  mentions?: RegExp;
  /** The first group is the source locale. */
  sourceLocale: RegExp;
  /** The folder that the site is built into, unless it is one of those that are always passed over. */
  output?: string;
  /** For each kind of page, the layouts that it may have, relative to the site. The first is the usual one. */
  layouts(config: string): Layout[][];
}

interface FoundLayouts {
  files: (string | JsonObject)[];
  /** The sources and translations that `files` cover, and the built sites, which no entry should. */
  covered: Set<string>;
  /** The locales of those translations. */
  locales: Set<string>;
  sourceLocale?: string;
}

/** Sites in these folders are not the project's own. */
const SAMPLES = ['**/{test,tests,__tests__,fixtures,template,templates,themes}/**'];
const PAGES = '**/*.{md,mdx}';
const inFolders = (root: string, pages = PAGES): Layout => ({
  include: posix.join(root, '[locale]', pages),
  source: posix.join(root, pages),
});
const docusaurus = (folder: string, plugin: string): Layout[] => [
  { include: `i18n/[locale]/docusaurus-plugin-content-${plugin}/${PAGES}`, source: `${folder}/${PAGES}` },
];

const GENERATORS: readonly SiteGenerator[] = [
  {
    config: /^(.*\/|)docusaurus\.config\.\w+$/,
    sourceLocale: /defaultLocale\W+([\w-]+)['"]/,
    output: 'build/',
    layouts: () => [docusaurus('docs', 'docs/current'), docusaurus('blog', 'blog'), docusaurus('src/pages', 'pages')],
  },
  {
    config: /^(.*\/|)astro\.config\.\w+$/,
    mentions: /starlight/,
    sourceLocale: /\broot\s*:\s*\{[^{}]*\blang\W+([\w-]+)['"]/,
    layouts: () => [[inFolders('src/content/docs')]],
  },
  {
    config: /^(.*\/|)\.vitepress\/config(?:\/index)?\.\w+$/,
    sourceLocale: /\broot\s*:\s*\{[^{}]*\blang\W+([\w-]+)['"]/,
    layouts: (config) => [[inFolders(/srcDir\W+?['"]([\w./-]+)['"]/.exec(config)?.[1] ?? '', '**/*.md')]],
  },
  {
    config: /^(.*\/|)mkdocs\.ya?ml$/,
    mentions: /^\s*- i18n:/m,
    sourceLocale: /(?:default_language|locale(?=:.*(?:\n(?!\s*-).*)*?\n\s*default: *true)): *["']?([\w-]+)/,
    output: 'site/',
    layouts(config) {
      const root = /^docs_dir: *["']?([\w./-]+)/m.exec(config)?.[1] ?? 'docs';
      const suffixed = { include: posix.join(root, '**/*.[locale].md'), source: posix.join(root, '**/*.md') };
      return [[/docs_structure: *["']?folder/.test(config) ? inFolders(root, '**/*.md') : suffixed]];
    },
  },
  {
    config: /^(.*?\/|)(?:config\/_default\/)?(?:hugo|config)\.(?:toml|ya?ml|json)$/,
    mentions: /baseURL|defaultContentLanguage|languageCode/i,
    sourceLocale: /defaultContentLanguage["']?\s*[=:]\s*["']?([\w-]+)/i,
    output: 'public/',
    layouts: () => [
      [
        { include: 'content/**/*.[locale].md', source: 'content/**/*.md' },
        inFolders('content', '**/*.md'),
        { include: 'content.[locale]/**/*.md', source: 'content/**/*.md' },
      ],
    ],
  },
];

/**
 * Finds the files whose source has no locale in its path: the pages of known site generators, Android's resources,
 * String Catalogs, and any file that has a translation beside it. `paths` are the files of known formats.
 */
export async function findLayouts(
  folder: ProjectFolder,
  paths: readonly string[],
  given?: string,
): Promise<FoundLayouts> {
  const found: FoundLayouts = { files: [], covered: new Set(), locales: new Set(), sourceLocale: given };
  const add = (choices: readonly Layout[], needsTranslation = false): void => {
    const free = paths.filter((path) => !found.covered.has(path));
    const [best] = choices.map((layout) => survey(layout, free)).sort((a, b) => b.locales.length - a.locales.length);
    if (!best || best.sources.length === 0 || (needsTranslation && best.twins === 0)) return;
    // If the source locale has files of its own, as in `docs/en/`, those outside are not the source. Resource bundles
    // are an exception: their file without a locale always is.
    const sourceLocale = found.sourceLocale ?? 'en';
    const inSourceLocale = best.locales.filter((it) => it === sourceLocale || it === sourceLocale.split(/[-_]/)[0]);
    if (inSourceLocale.length >= best.sources.length && !/\.(?:properties|resx|xml)$/.test(best.layout.source)) return;
    found.files.push(best.layout);
    for (const path of [...best.sources, ...best.translations]) found.covered.add(path);
    for (const locale of best.locales) found.locales.add(locale);
  };

  const names = ['**/{docusaurus.config,astro.config,hugo,config,mkdocs}.*', '**/.vitepress/{config.*,config/index.*}'];
  for (const path of (
    await glob(names, { cwd: folder.root, ignore: [...GENERATED, ...SAMPLES], followSymbolicLinks: false })
  ).sort()) {
    const generator = GENERATORS.find(({ config }) => config.test(path));
    const text = (generator && (await folder.read(path).catch(() => undefined))?.text) ?? '';
    if (!generator || generator.mentions?.test(text) === false) continue;
    const stated = generator.sourceLocale.exec(text)?.[1];
    if (isLocale(stated)) found.sourceLocale ??= stated;
    const site = generator.config.exec(path)?.[1] ?? '';
    for (const built of paths)
      if (generator.output && built.startsWith(site + generator.output)) found.covered.add(built);
    const inSite = ({ include, source }: Layout): Layout => ({
      include: posix.join(site, include),
      source: posix.join(site, source),
    });
    for (const choices of generator.layouts(text)) add(choices.map(inSite));
  }
  for (const path of paths) {
    if (found.covered.has(path)) continue;
    if (path.endsWith('.xcstrings')) await addCatalog(found, folder, path);
    const [, resources, name] = /^(.*\/|)values\/(.*strings.*|plurals)\.xml$/.exec(path) ?? [];
    if (name) add([{ include: `${resources}values-[locale]/${name}.xml`, source: path }]);
  }
  const all = new Set(paths);
  for (const path of paths) {
    const layout = found.covered.has(path) ? undefined : layoutOfTranslation(path, all);
    if (layout) add([layout], true);
  }
  return found;
}

/**
 * Divides the files that a layout matches into sources and translations. `twins` counts the translations whose source
 * exists.
 */
function survey(
  layout: Layout,
  paths: readonly string[],
): { layout: Layout; sources: string[]; translations: string[]; locales: string[]; twins: number } {
  const all = new Set(paths);
  const matches = paths.flatMap((path) => {
    const { locale = '', parts = [] } = matchPath(layout.include, path) ?? {};
    return isKnownLocale(locale) ? { path, locale, isTwin: all.has(withWildcards(layout.source, parts)) } : [];
  });
  const translations = new Set(matches.map(({ path }) => path));
  const sources = paths.filter((path) => !translations.has(path) && matchPath(layout.source, path));
  const twins = matches.filter(({ isTwin }) => isTwin).length;
  return { layout, sources, translations: [...translations], locales: matches.map(({ locale }) => locale), twins };
}

/** The layout by which `path` is the translation of another file, as `docs/es/a.md` and `docs/a.es.md` are of `docs/a.md`. */
function layoutOfTranslation(path: string, all: ReadonlySet<string>): Layout | undefined {
  const { dir, ext } = posix.parse(path);
  for (const { 1: separator, 2: locale = '', index } of path.matchAll(
    /([._])(?=([a-z]{2,3}(?:[-_][A-Za-z\d]{2,4}){0,2})\.\w+$)/g,
  )) {
    const stem = path.slice(0, index);
    if (!isKnownLocale(locale) || !all.has(stem + ext)) continue;
    const name = ext === '.resx' && dir ? `${dir}/*` : stem;
    return { include: `${name}${separator}[locale]${ext}`, source: name + ext };
  }
  const steps = path.split('/');
  const at = steps.findIndex((step, it) => it > 0 && isKnownLocale(step) && all.has(steps.toSpliced(it, 1).join('/')));
  return at > 0 && /^\.mdx?$/.test(ext) ? inFolders(steps.slice(0, at).join('/')) : undefined;
}

async function addCatalog(found: FoundLayouts, folder: ProjectFolder, path: string): Promise<void> {
  const file = await folder.read(path);
  const catalog = file && (readJsonValue(file) as JsonValue);
  if (!isObject(catalog)) return;
  found.files.push(path);
  found.covered.add(path);
  if (isLocale(catalog.sourceLanguage)) found.sourceLocale ??= catalog.sourceLanguage;
  for (const string of Object.values(isObject(catalog.strings) ? catalog.strings : {}))
    for (const locale of Object.keys((isObject(string) && string.localizations) || {}))
      if (isLocale(locale)) found.locales.add(locale);
}
