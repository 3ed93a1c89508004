import { DragomanError, hasCode } from '../../base/errors.ts';
import type { JsonValue } from '../../base/json.ts';
import { compilePattern } from '../../base/pattern.ts';
import { CutValue } from './core/cut.ts';
import type { Reading } from './core/parts.ts';
import { placeholderFinder } from './core/placeholders.ts';
import { detectFormat, detectMarkup } from './detect.ts';
import type { CutOptions, FormatName } from './format.ts';
import { readRichText } from './rich-text/rich-text.ts';
import { readText } from './text.ts';

export type Reader = (value: JsonValue, options: CutOptions) => Reading;

/** A parser is loaded when its format is first used. */
const STRING_READERS: Record<
  Exclude<FormatName, 'rich-text'>,
  () => Promise<(value: string, options: CutOptions) => Reading>
> = {
  text: async () => readText,
  html: () =>
    import('./html/html.ts').then(
      ({ readHtml }) =>
        (value) =>
          readHtml(value),
    ),
  markdown: () =>
    import('./markdown/markdown.ts').then(
      ({ readMarkdown }) =>
        (value) =>
          readMarkdown(value, false),
    ),
  mdx: () =>
    import('./markdown/markdown.ts').then(
      ({ readMarkdown }) =>
        (value) =>
          readMarkdown(value, true),
    ),
  icu: () => import('./icu/icu.ts').then(({ readIcu }) => readIcu),
};

const readers = new Map<FormatName, Reader>([['rich-text', readRichText]]);

export async function readerFor(format: FormatName): Promise<Reader> {
  const known = readers.get(format);
  if (known || format === 'rich-text') return known ?? readRichText;
  const read = await STRING_READERS[format]();
  const reader: Reader = (value, options) => {
    if (typeof value === 'string') return read(value, options);
    throw new DragomanError('invalid', `A value in the format "${format}" must be a string`);
  };
  readers.set(format, reader);
  return reader;
}

/** The given format, or else the detected one. What only looks like an ICU message is none. */
export async function formatOf(value: JsonValue, format: FormatName | undefined): Promise<FormatName> {
  if (format) return format;
  const detected = detectFormat(value);
  if (detected !== 'icu' || typeof value !== 'string') return detected;
  const { parseMessage } = await import('./icu/syntax.ts');
  return unlessInvalid(() => parseMessage(value)) ? 'icu' : detectMarkup(value);
}

export function cutWith(reader: Reader, value: JsonValue, options: CutOptions): CutValue {
  const own = (options.placeholders ?? []).map((source) => compilePattern(source).findAll);
  return new CutValue(value, reader(value, options), options, placeholderFinder(own));
}

export function unlessInvalid<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (hasCode(error, 'invalid')) return undefined;
    throw error;
  }
}
