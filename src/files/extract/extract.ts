import { applyEdits, type JSONPath, modify } from 'jsonc-parser';
import { DragomanError } from '../../base/errors.ts';
import { canonicalLocale } from '../../base/locale.ts';
import { own } from '../../shared/json.ts';
import { type Config, type FilesEntry, projectPath } from '../config.ts';
import { isJsonOrYaml, kindOf, syntaxOf } from '../formats/index.ts';
import { readJsonValue } from '../formats/json.ts';
import { pathFor } from '../locale-paths.ts';
import { findSources, type SourceMatch } from '../sources.ts';
import { spellingFinder } from '../spellings.ts';
import { decodeFile } from '../text-file.ts';
import { looksLikeKey } from '../units.ts';
import { carryOver } from './carry-over.ts';
import { type CatalogFile, KeyIndex, type PlacedMessage } from './keys.ts';
import { scanCode } from './scan.ts';
import { withMessages } from './write.ts';

interface Extraction {
  /** The path of the source file that receives the messages. */
  file: string;
  added: string[];
  /** Keys whose text in the code differs from that in the source file. */
  changed: string[];
  warnings: string[];
}

/** `hasPlugin` says that the Vite plugin is calling, and will compile the code. */
type ExtractOptions = { dryRun?: boolean; hasPlugin?: boolean };

/** Adds the messages found in the code to the source file. Returns undefined if no source file is JSON or YAML. */
export async function extractMessages(
  config: Config,
  { dryRun = false, hasPlugin = false }: ExtractOptions = {},
): Promise<Extraction | undefined> {
  const { sources } = await findSources(config);
  const catalog = chooseCatalog(config, sources);
  if (!catalog) return undefined;
  const warnings: string[] = [];
  const found = await scanCode(config, warnings, hasPlugin);
  const keys = await KeyIndex.read(config, sources, catalog);
  const messages = mergeByName(
    found.map((message) => keys.place(message)),
    warnings,
  );
  const written = messages.filter((message) => needsWriting(message, warnings));
  const extraction = {
    file: catalog.path,
    added: written.filter(({ isKnown }) => !isKnown).map(({ name }) => name),
    changed: written.filter(({ isKnown }) => isKnown).map(({ name }) => name),
    warnings,
  };
  if (dryRun) return extraction;
  const spellingFor = spellingFinder(config, sources);
  for (const source of sources) {
    const ofSource = written.filter(({ file }) => file.path === source.path);
    await carryOver(config, source, ofSource, spellingFor);
  }
  for (const file of new Set(written.map((it) => it.file))) {
    const ofFile = written.filter((it) => it.file === file);
    await addMessages(config, file, ofFile);
  }
  for (const entry of config.files) {
    const ofEntry = messages.filter(({ file }) => file.entry === entry);
    await addContexts(config, entry, ofEntry, warnings);
  }
  return extraction;
}

/** Merges messages that share a key. If their texts or contexts differ, the first wins and a warning is added. */
function mergeByName(messages: readonly PlacedMessage[], warnings: string[]): PlacedMessage[] {
  const byName = new Map<string, PlacedMessage>();
  for (const message of messages) {
    const first = byName.get(message.name) ?? message;
    byName.set(message.name, first);
    if (message.text !== undefined && (first.text === undefined || (first.isTextDoubtful && !message.isTextDoubtful)))
      Object.assign(first, { text: message.text, isTextDoubtful: message.isTextDoubtful });
    first.context ??= message.context;
    for (const field of ['text', 'context'] as const) {
      if (message[field] !== undefined && message[field] !== first[field])
        warnings.push(
          `${message.location}: "${message.name}" has another ${field} at ${first.location}; give each its own id`,
        );
    }
  }
  return [...byName.values()];
}

/** Whether the message is new, or has a text that is sure to be meant to replace the file's. */
function needsWriting(message: PlacedMessage, warnings: string[]): boolean {
  const { name, text, oldText, location, file } = message;
  if (!message.isKnown) {
    if (text === undefined && looksLikeKey(message.path.join('.')))
      warnings.push(`${location}: "${name}" looks like a key; give it a text in ${file.path}`);
    return true;
  }
  if (oldText === undefined || text === undefined || text === oldText) return false;
  if (message.isTextDoubtful)
    warnings.push(`${location}: "${name}" keeps its text in ${file.path}, as "${text}" may not be meant as one`);
  return !message.isTextDoubtful;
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
  const catalogs = named.filter(({ kind }) => isJsonOrYaml(kind));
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

async function addMessages(
  { folder, sourceLocale }: Config,
  { path, kind }: CatalogFile,
  messages: readonly PlacedMessage[],
): Promise<void> {
  const file = (await folder.read(path)) ?? decodeFile(path, Buffer.alloc(0));
  const base = kind.type === 'json' && !file.text.trim() ? { ...file, text: '{}\n' } : file;
  // A key with no text gets the key as its text. An identifier such as `nav.home` is written with its whole path, which
  // is how `translate` knows not to translate it.
  const texts = messages.map(({ path, key, text }) => {
    const name = path.join('.');
    return { path, text: text ?? (looksLikeKey(name) ? name : key) };
  });
  const text = withMessages(base, canonicalLocale(sourceLocale), syntaxOf(kind), texts);
  await folder.write(path, text, file.style);
}

/** Writes the contexts found in the code to the catalog's entry in the config, where `translate` reads them. */
async function addContexts(
  { folder, name }: Config,
  { index, context = {} }: FilesEntry,
  messages: readonly PlacedMessage[],
  warnings: string[],
): Promise<void> {
  const changed = messages.filter(
    (it) => it.context && (typeof context === 'string' || own(context, it.path.join('.')) !== it.context),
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
  const contexts = { ...context, ...Object.fromEntries(changed.map((it) => [it.path.join('.'), it.context])) };
  await folder.write(name, set(asObject, ['context'], contexts), file.style);
}
