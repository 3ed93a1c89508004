import { posix } from 'node:path';
import { applyEdits, type JSONPath, modify } from 'jsonc-parser';
import { DragomanError } from '../../base/errors.ts';
import { canonicalLocale } from '../../base/locale.ts';
import { own } from '../../shared/json.ts';
import { type Config, type FilesEntry, projectPath } from '../config.ts';
import { isKeyed, kindOf, syntaxOf } from '../formats/index.ts';
import { readJsonValue } from '../formats/json.ts';
import { messagesIn, withMessages } from '../formats/keyed.ts';
import { findSources, pathFor, type SourceMatch } from '../sources.ts';
import { decodeFile } from '../text-file.ts';
import { looksLikeKey } from '../units.ts';
import type { FoundMessage } from './collector.ts';
import { scanCode } from './scan.ts';

interface Extraction {
  /** The path of the source file that receives the messages. */
  file: string;
  added: string[];
  /** Keys whose text in the code differs from that in the source file. */
  changed: string[];
  warnings: string[];
}

/** The JSON or YAML source file that extracted messages are written to. */
type CatalogFile = Omit<SourceMatch, 'pattern'>;

const PLURAL_SUFFIX = /(?:_ordinal)?_other$/;

/** Adds the messages found in the code to the source file. Returns undefined if no source file is JSON or YAML. */
export async function extractMessages(config: Config, { dryRun = false } = {}): Promise<Extraction | undefined> {
  const { sources } = await findSources(config);
  const catalog = chooseCatalog(config, sources);
  if (!catalog) return undefined;
  const warnings: string[] = [];
  const messages = await scanCode(config, warnings);
  const known = await knownKeys(config, sources, catalog);
  const texts = new Map<string, string>();
  for (const { key, text, location } of messages) {
    const old = known.get(key);
    if (known.has(key) && (old === undefined || text === undefined || text === old)) continue;
    texts.set(key, text ?? key);
    if (text === undefined && looksLikeKey(key))
      warnings.push(`${location}: "${key}" looks like a key; give it a text in ${catalog.path}`);
  }
  const keys = [...texts.keys()];
  const extraction = {
    file: catalog.path,
    added: keys.filter((key) => !known.has(key)),
    changed: keys.filter((key) => known.has(key)),
    warnings,
  };
  if (dryRun) return extraction;
  if (texts.size > 0) await addMessages(config, catalog, texts);
  await addContexts(config, catalog.entry, messages, warnings);
  return extraction;
}

/**
 * Returns `extract.file` if set. Otherwise picks from the first entry with JSON or YAML sources: a file named
 * `translation` or `common`, or else its first. The file need not exist yet.
 */
function chooseCatalog(
  { files, sourceLocale, extract }: Config,
  sources: readonly SourceMatch[],
): CatalogFile | undefined {
  const named = files.flatMap((entry): CatalogFile[] => {
    const paths = entry.include
      .map((pattern) => entry.source ?? pathFor(pattern, sourceLocale))
      .filter((path) => !/[*?{]/.test(path));
    const planned = paths.flatMap((path) =>
      [kindOf(path, entry.format) ?? []].flat().map((kind) => ({ path, entry, kind })),
    );
    return [...planned, ...sources.filter((source) => source.entry === entry)];
  });
  const catalogs = named.filter(({ kind }) => isKeyed(kind));
  if (!extract?.file)
    return (
      catalogs.find(({ path, entry }) => entry === catalogs[0]?.entry && /\/(?:translation|common)\.\w+$/.test(path)) ??
      catalogs[0]
    );
  const wanted = pathFor(projectPath(extract.file), sourceLocale);
  const catalog = catalogs.find(({ path }) => path === wanted);
  if (catalog) return catalog;
  throw new DragomanError('invalid', `extract.file must be a JSON or YAML source among "files", and ${wanted} is not`);
}

/**
 * Maps every key by which code can refer to an existing message (`nav.home`, its parent `nav`, `common:nav.home`, a
 * plural without `_other`) to its text. Only the catalog's own full keys have a text; the others map to undefined.
 */
async function knownKeys(
  config: Config,
  sources: readonly SourceMatch[],
  catalog: CatalogFile,
): Promise<Map<string, string | undefined>> {
  const known = new Map<string, string | undefined>();
  const locale = canonicalLocale(config.sourceLocale);
  for (const { path, kind } of sources) {
    const source = isKeyed(kind) ? await config.folder.read(path) : undefined;
    if (!source?.text.trim()) continue;
    for (const [steps, value] of messagesIn(source, locale, syntaxOf(kind))) {
      const name = steps.join('.');
      const names = [...steps.map((_, at) => steps.slice(0, at + 1).join('.')), name.replace(PLURAL_SUFFIX, '')];
      for (const alias of names.flatMap((it) => [it, `${posix.parse(path).name}:${it}`]))
        if (!known.has(alias)) known.set(alias, undefined);
      if (path === catalog.path) known.set(name, String(value));
    }
  }
  return known;
}

async function addMessages(
  { folder, sourceLocale }: Config,
  { path, kind }: CatalogFile,
  texts: ReadonlyMap<string, string>,
): Promise<void> {
  const file = (await folder.read(path)) ?? decodeFile(path, Buffer.alloc(0));
  const base = kind.type === 'json' && !file.text.trim() ? { ...file, text: '{}\n' } : file;
  const text = withMessages(base, canonicalLocale(sourceLocale), syntaxOf(kind), texts);
  await folder.write(path, text, file.style);
}

/** Writes the contexts found in the code to the catalog's entry in the config, where `translate` reads them. */
async function addContexts(
  { folder, name }: Config,
  { index, context = {} }: FilesEntry,
  messages: readonly FoundMessage[],
  warnings: string[],
): Promise<void> {
  const changed = messages.filter(
    (it) => it.context && (typeof context === 'string' || own(context, it.key) !== it.context),
  );
  const file = await folder.read(name);
  if (!file || !changed[0]) return;
  if (typeof context === 'string') {
    warnings.push(
      `${changed[0].location}: its context is not used, as files[${index}] of ${name} has one for all keys`,
    );
    return;
  }
  const indent = /^[ \t]+/m.exec(file.text)?.[0] ?? '  ';
  const formattingOptions = { insertSpaces: !indent.includes('\t'), tabSize: indent.length, eol: '\n' };
  const set = (text: string, path: JSONPath, value: unknown): string =>
    applyEdits(text, modify(text, ['files', index, ...path], value, { formattingOptions }));
  const entry = (readJsonValue(file) as { files: unknown[] }).files[index];
  const asObject = typeof entry === 'string' ? set(file.text, [], { include: entry }) : file.text;
  const contexts = { ...context, ...Object.fromEntries(changed.map((it) => [it.key, it.context])) };
  await folder.write(name, set(asObject, ['context'], contexts), file.style);
}
