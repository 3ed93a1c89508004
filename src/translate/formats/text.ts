import { type Chunk, type Dialect, type Reading, readLines, spell, toRun } from './core/parts.ts';
import { maskTemplates } from './core/placeholders.ts';

const PLAIN: Dialect = { write: (parts) => spell(parts), tags: true };

/** A line break, unless the sentence plainly goes on after it; or the tab between two columns. With any bullet. */
const PARAGRAPH_END =
  /(?:(?:(?:\r\n|\r(?!\n)|\n)(?![ \t]{0,40}\p{Ll})|(?<=[.!?:\n])[\r\n]|\t)\s*|^(?=[-*•] ))(?:(?:[-*•>]|\d{1,3}[.)]) +)?/gu;

/** Plain text, in which every line break stays. */
export function readText(value: string): Reading {
  const masked = maskTemplates(value, /^[^\n\r\t]*$/);
  const chunks: Chunk[] = [];
  let at = 0;
  const readUpTo = (end: number): void => {
    if (end > at) chunks.push(toRun(readLines(value.slice(at, end), masked.slice(at, end)), PLAIN));
  };
  for (const { 0: gap, index } of masked.matchAll(PARAGRAPH_END)) {
    readUpTo(index);
    chunks.push(gap);
    at = index + gap.length;
  }
  readUpTo(value.length);
  return { chunks };
}
