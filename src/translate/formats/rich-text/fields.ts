/** The fields of rich-text nodes: captions, the properties of custom blocks, and all the text of Editor.js. */
import { detectMarkup } from '../../../shared/detect-format.ts';
import type { JsonValue } from '../../../shared/json.ts';
import { isTextKey } from '../../../shared/text-keys.ts';
import {
  type Chunk,
  markupPart,
  type ParsedValue,
  rawOf,
  readLines,
  type Serializer,
  serializeParts,
  type TextRun,
} from '../core/parts.ts';
import type { CutOptions } from '../format.ts';
import { whyCopied } from '../prose/copy-reason.ts';

/** The readers of the formats that a field may have. */
export type FieldReaders = Record<'text' | 'html' | 'markdown', (value: string, options: CutOptions) => ParsedValue>;

const JSON_STRING: Serializer = { write: (parts) => JSON.stringify(serializeParts(parts)) };

/** Keys under which editors keep source code, the name of a person or a file, or another program's data. */
const VERBATIM_KEY =
  /^(?:code|html|svg|script|query|formula|equation|latex|math|mention|emoji|embed|file_?name|author_?(?:name)?|lang|language)$/i;
/** One word that is no capitalized word of a language, such as `disc`, `H2` or `WIDE`; a file's name; or JSON. */
const NODE_SETTING = /^(?![A-Z][a-z'-]+[.!?]?$)[!-~]+$|^[^.\n]+\.[a-z][a-z\d]{1,3}$|^\s*(?:\[\s*)*\{\s*"/;

/**
 * Whether the string of a field is prose. `keys` lead to it from its node. It is judged like content without a schema,
 * but more strictly, since most properties of an editor's nodes are settings.
 */
export function isProseField(text: string, keys: readonly string[], isHtml: boolean, options: CutOptions): boolean {
  const key = keys.at(-1) ?? '';
  if (isHtml) return !whyCopied(text, []);
  if (whyCopied(text, keys, { textKeys: options.textKeys })) return false;
  if (isTextKey(key, options.textKeys)) return keys.at(-2) !== 'mention';
  return !keys.some((one) => VERBATIM_KEY.test(one)) && !NODE_SETTING.test(text);
}

/** Reads the string of a field as one run, whose `raw` is that string as JSON. */
export function readProseField(
  text: string,
  { isHtml, container }: { isHtml: boolean; container: string },
  readers: FieldReaders,
  options: CutOptions,
): TextRun {
  const detected = detectMarkup(text);
  const isMarkdown = (detected === 'markdown' || detected === 'mdx') && (!isHtml || text.includes('\n'));
  const parsed = readers[isMarkdown ? 'markdown' : isHtml || detected === 'html' ? 'html' : 'text'](text, options);
  const [run, ...others] = parsed.chunks.filter((chunk) => typeof chunk !== 'string');
  if (!run || others.length > 0) return nestedRun(text, parsed, container);
  const at = parsed.chunks.indexOf(run);
  const [before, after] = [parsed.chunks.slice(0, at).join(''), parsed.chunks.slice(at + 1).join('')];
  const write: Serializer['write'] = (parts, source) => {
    const written = run.serializer.write(parts, source);
    return written === undefined ? undefined : toJson(before + written + after, parsed);
  };
  return { ...run, raw: JSON.stringify(text), container, serializer: { ...run.serializer, write } };
}

/**
 * A field that is not translated is a run all the same. A source and its translation then have the same runs, although
 * their values may be judged differently.
 */
export function keptField(text: string, container: string): TextRun {
  return { raw: JSON.stringify(text), parts: readLines(text), serializer: JSON_STRING, container, isKept: true };
}

/** A run for a value with paragraphs of its own, such as a long HTML string. Its `raw` is that value as JSON. */
export function nestedRun(value: JsonValue, parsed: ParsedValue, container: string): TextRun {
  const part = { ...markupPart('break', parsed.chunks.map(rawOf).join('')), inner: parsed.chunks };
  const serializer: Serializer = { write: (parts) => toJson(serializeParts(parts), parsed) };
  return { raw: JSON.stringify(value), parts: [part], serializer, container };
}

/** Whether some run among the chunks is to be translated, or holds one that is. */
export function holdsProse(chunks: readonly Chunk[]): boolean {
  return chunks.some((chunk) => typeof chunk !== 'string' && (!chunk.isKept || chunk.parts.some(({ inner }) => inner)));
}

function toJson(text: string, { finish }: ParsedValue): string {
  return JSON.stringify(finish ? finish(text) : text);
}
