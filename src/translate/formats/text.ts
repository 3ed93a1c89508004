import {
  type Chunk,
  type Dialect,
  decodeParts,
  markupPart,
  type Part,
  type Reading,
  spell,
  toRun,
} from './core/parts.ts';
import { maskTemplates } from './core/placeholders.ts';

const PLAIN: Dialect = { write: (parts) => spell(parts), tags: true };

/** A line break, unless the sentence plainly goes on after it; or the tab between two columns. */
const PARAGRAPH_END = /(?:\r\n?|\n)(?![ \t]{0,40}\p{Ll})\s*|(?<=[.!?:\n])(?:\r\n?|\n)\s*|\t\s*/gu;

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

function readLines(text: string, masked: string): Part[] {
  let at = 0;
  return decodeParts(masked, /(?:\r\n?|\n)[ \t]*/g, (gap) => markupPart('line', gap)).map((part) => {
    const raw = text.slice(at, at + part.raw.length);
    at += raw.length;
    return part.kind === 'text' ? { ...part, raw, text: raw } : part;
  });
}
