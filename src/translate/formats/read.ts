import { DragomanError, hasCode } from '../../base/errors.ts';
import { detectFormat, detectMarkup, detectStructure } from '../../shared/detect-format.ts';
import type { JsonValue } from '../../shared/json.ts';
import type { ParsedValue } from './core/parts.ts';
import { placeholderFinder } from './core/placeholders.ts';
import { SegmentedValue } from './core/segmented-value.ts';
import { readDirection, targetFollower } from './direction.ts';
import type { CutOptions, FormatName } from './format.ts';
import { readRichText } from './rich-text/rich-text.ts';
import { readText } from './text.ts';

/** Parses a value of one format into chunks. */
type Reader = (value: JsonValue, options: CutOptions) => ParsedValue;

type StringReader = (value: string, options: CutOptions) => ParsedValue;

/** The readers of the string formats. Each parser is loaded on first use. */
const STRING_READERS: Record<Exclude<FormatName, 'rich-text'>, () => Promise<StringReader>> = {
  text: async () => readText,
  html: async () => (await import('./html/html.ts')).readHtml,
  markdown: async () => (await import('./markdown/markdown.ts')).readMarkdown,
  mdx: async () => (await import('./markdown/markdown.ts')).readMdx,
  icu: async () => (await import('./icu/icu.ts')).readIcu,
  json: async () => (await import('./structured/structured.ts')).readJson,
  xml: async () => (await import('./structured/structured.ts')).readXml,
  slug: async () => (await import('./slug.ts')).readSlug,
  direction: async () => readDirection,
};

const loaded: Partial<Record<FormatName, StringReader>> = {};

export async function readerFor(format: FormatName): Promise<Reader> {
  if (format === 'rich-text') {
    const [html, markdown] = [await STRING_READERS.html(), await STRING_READERS.markdown()];
    return (value, options) => readRichText(value, options, { text: readText, html, markdown });
  }
  const read = loaded[format] ?? (await STRING_READERS[format]());
  loaded[format] = read;
  return (value, options) => {
    if (typeof value === 'string') return read(value, options);
    throw new DragomanError('invalid', `A value in the format "${format}" must be a string`);
  };
}

/**
 * Returns `format` if given, or else detects it. A `text` that holds JSON or XML is read as that. Text that looks like
 * ICU or XML but does not parse is treated as markup.
 */
export async function formatOf(value: JsonValue, format: FormatName | undefined): Promise<FormatName> {
  if (format && (format !== 'text' || typeof value !== 'string')) return format;
  const detected = format ? (detectStructure(String(value)) ?? format) : detectFormat(value);
  if (detected === 'xml' && !(await import('./structured/xml.ts')).tokenizeXml(String(value)))
    return format ?? detectMarkup(String(value));
  if (detected !== 'icu' || typeof value !== 'string') return detected;
  const { isMessage } = await import('./icu/syntax.ts');
  return isMessage(value) ? 'icu' : detectMarkup(value);
}

/** Parses and segments a value with the given reader, without caching. */
export function segmentWith(
  reader: Reader,
  value: JsonValue,
  options: CutOptions & { format: FormatName },
): SegmentedValue {
  const { format, from, placeholders } = options;
  const parsed = reader(value, options);
  return new SegmentedValue(value, parsed, {
    format,
    from,
    find: placeholderFinder(placeholders),
    followTarget: targetFollower(value, options),
  });
}

/** Resolves to undefined if the promise rejects with an `invalid` error, as for a value that cannot be parsed. */
export function unlessInvalid<T>(reading: Promise<T>): Promise<T | undefined> {
  return reading.catch((error) => {
    if (hasCode(error, 'invalid')) return undefined;
    throw error;
  });
}
