import { pinSelectors } from './core/choices.ts';
import { type Chunk, type ParsedValue, readLines, type Serializer, serializeParts, toRun } from './core/parts.ts';
import { maskTemplates } from './core/placeholders.ts';
import { withShortcodeText } from './core/shortcodes.ts';
import type { CutOptions } from './format.ts';

const PLAIN: Serializer = { write: (parts) => serializeParts(parts), tags: true };

const BULLET = /(?:[-*•>]|\d{1,3}[.)]) +/.source;
const LINE_END = /(?:\r\n|\r(?!\n)|\n)/.source;
/** A line break beside a row of a table, which is a line with a tab after some text. */
const ROW_END = /(?=[\r\n])(?:(?<=\S\t[^\r\n]*)[\r\n]|(?:\r\n?|\n)(?=[^\r\n]*\S\t))/.source;

/**
 * A paragraph boundary: a blank line, a tab, or a line break after a full stop, before a bullet or beside a row. None of
 * these depends on the language, so a translation has the same paragraphs as its source.
 */
const PARAGRAPH_END = new RegExp(
  `(?:(?:(?<=\\p{Sentence_Terminal})[\\r\\n]|${LINE_END}(?= {0,40}(?:[\\r\\n]|${BULLET}|$))|${ROW_END}|\\t|^\\s)\\s*|^(?=${BULLET}))(?:${BULLET})?`,
  'gu',
);

/** Parses plain text. All line breaks are preserved. */
export function readText(value: string, { textKeys }: CutOptions): ParsedValue {
  const masked = maskTemplates(value, /^[^\n\r\t]*$/);
  const chunks: Chunk[] = [];
  let at = 0;
  const readUpTo = (end: number): void => {
    if (end === at) return;
    const parts = readLines(value.slice(at, end), masked.slice(at, end));
    chunks.push(toRun(withShortcodeText(pinSelectors(parts), textKeys), PLAIN));
  };
  for (const { 0: gap, index } of masked.matchAll(PARAGRAPH_END)) {
    readUpTo(index);
    chunks.push(gap);
    at = index + gap.length;
  }
  readUpTo(value.length);
  return { chunks };
}
