import { slugWords } from '../../shared/slug.ts';
import { decodeParts, type ParsedValue, type Part, type Serializer, textPart, toRun } from './core/parts.ts';
import type { CutOptions } from './format.ts';

/** What stands around the words of a path: its origin, slashes, a page's extension, and a query or fragment. */
const FRAME = /(^(?:[a-z]+:)?\/\/[^/]*|\/|(?:\.(?:html?|php|aspx?))?(?:[?#].*)?$)/;
/** A step with any other character is a pattern or a file's name, such as `:id`, `[page]` or `logo.png`. */
const WORDS = /^[\p{L}\p{M}\p{N}_ '’-]+$/u;

/** Parses a slug, which is translated as words and written as a slug again. The steps of a path stay apart. */
export function readSlug(value: string, { to }: CutOptions): ParsedValue {
  const serializer: Serializer = { write: (parts) => writeSlug(parts, value, to) || undefined };
  return { chunks: value.split(FRAME).map((step) => (WORDS.test(step) ? toRun(slugParts(step), serializer) : step)) };
}

/** The words of a slug, with a space for each separator. */
export function slugParts(slug: string): Part[] {
  return decodeParts(slug, /[-_]+/g, (separator) => textPart(separator, ' '));
}

/** Joins the parts' words with the separator that the `source` slug uses. */
export function writeSlug(parts: readonly Part[], source: string, locale: string): string {
  const separator = source.includes('_') && !source.includes('-') ? '_' : '-';
  return slugWords(parts.map(({ text }) => text).join(''), locale).join(separator);
}
