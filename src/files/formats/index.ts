import { posix } from 'node:path';
import { own } from '../../shared/json.ts';
import { android } from './android.ts';
import { appleStrings } from './apple-strings.ts';
import { isArb, openArb } from './arb.ts';
import type { FileKind, FilePair, LocaleDocument } from './format.ts';
import { json } from './json.ts';
import { openKeyed } from './keyed.ts';
import { withMetadata } from './metadata.ts';
import { openPage } from './page.ts';
import { openPo } from './po.ts';
import { openProperties } from './properties.ts';
import { resx } from './resx.ts';
import { toml } from './toml.ts';
import type { Syntax } from './tree.ts';
import { openStringCatalog } from './xcstrings.ts';
import { yaml } from './yaml.ts';

/** File kinds by extension, or by the `format` of a config entry. */
const KINDS: Record<string, FileKind> = {
  json: { type: 'json' },
  jsonc: { type: 'json' },
  yaml: { type: 'yaml' },
  yml: { type: 'yaml' },
  toml: { type: 'toml' },
  arb: { type: 'arb' },
  android: { type: 'android' },
  strings: { type: 'strings' },
  xcstrings: { type: 'xcstrings' },
  properties: { type: 'properties' },
  resx: { type: 'resx' },
  resw: { type: 'resx' },
  po: { type: 'po' },
  pot: { type: 'po' },
  markdown: { type: 'page', format: 'markdown' },
  md: { type: 'page', format: 'markdown' },
  mdx: { type: 'page', format: 'mdx' },
  html: { type: 'page', format: 'html' },
  htm: { type: 'page', format: 'html' },
  cshtml: { type: 'page', format: 'html' },
  mjml: { type: 'page', format: 'html' },
  text: { type: 'page', format: 'text' },
  txt: { type: 'page', format: 'text' },
  icu: { type: 'json', format: 'icu' },
  i18next: { type: 'json' },
};
/** Other XML files are not known by their extension alone. */
const ANDROID_RESOURCES = /(?:^|\/)values(?:-[^/]+)?\/[^/]+\.xml$|(?:^|\/)strings\.xml$/i;

interface FileFormat {
  open(pair: FilePair, kind: FileKind): LocaleDocument;
  /** Set for the formats that `extract` can add keys to, and that the Vite plugin serves. */
  syntax?: Syntax;
  /** One file holds every locale, and so is both source and target. */
  holdsAllLocales?: boolean;
  /** An app does not take what such a file lacks from another locale, so the file must be complete. */
  hasNoFallback?: boolean;
}

const FORMATS: Record<FileKind['type'], FileFormat> = {
  json: {
    open: (pair) => (isArb(pair.source) ? openArb(pair) : openKeyed(pair, withMetadata(json, pair.source))),
    syntax: json,
  },
  yaml: { open: (pair) => openKeyed(pair, withMetadata(yaml, pair.source)), syntax: yaml },
  toml: { open: (pair) => openKeyed(pair, withMetadata(toml, pair.source)) },
  arb: { open: openArb },
  android: { open: (pair) => openKeyed(pair, android) },
  strings: { open: (pair) => openKeyed(pair, appleStrings), hasNoFallback: true },
  xcstrings: { open: openStringCatalog, holdsAllLocales: true, hasNoFallback: true },
  properties: { open: openProperties },
  resx: { open: (pair) => openKeyed(pair, resx) },
  po: { open: openPo },
  page: { open: openPage, hasNoFallback: true },
};

const TEMPLATE_EXTENSION = /\.(?:hbs|handlebars|mustache|liquid|ejs|erb|njk|j2|jinja2?|twig|tmpl|tpl)$/i;

/**
 * The kind of a file, from its extension and the entry's `format`; undefined if unknown. A text format given for a file
 * of messages applies to each message: `en.json` with `markdown` is JSON whose values are Markdown.
 */
export function kindOf(path: string, format?: string): FileKind | undefined {
  const bare = path.replace(TEMPLATE_EXTENSION, '');
  const named = own(KINDS, ANDROID_RESOURCES.test(bare) ? 'android' : posix.extname(bare).slice(1).toLowerCase());
  const byName = named ?? (bare === path ? undefined : { type: 'page' as const });
  const given = format === undefined ? undefined : own(KINDS, format);
  if (!given) return byName;
  const isOfMessages = given.format !== undefined || format === 'i18next';
  return isOfMessages && byName && byName.type !== 'page' ? { ...byName, format: given.format } : given;
}

/** Parses a source file and its target. Throws an `invalid` error with line and column if either is malformed. */
export function openDocument(kind: FileKind, pair: FilePair): LocaleDocument {
  const hasTarget = kind.type === 'page' || pair.target?.text.trim();
  return FORMATS[kind.type].open(hasTarget ? pair : { ...pair, target: undefined }, kind);
}

export function holdsAllLocales(kind: FileKind | undefined): boolean {
  return kind !== undefined && FORMATS[kind.type].holdsAllLocales === true;
}

/** Whether an app takes a message that such a file lacks from another locale. */
export function hasFallback({ type }: FileKind): boolean {
  return !FORMATS[type].hasNoFallback;
}

export function isJsonOrYaml({ type }: FileKind): boolean {
  return FORMATS[type].syntax !== undefined;
}

/** The kind must pass `isJsonOrYaml`. */
export function syntaxOf({ type }: FileKind): Syntax {
  return FORMATS[type].syntax as Syntax;
}
