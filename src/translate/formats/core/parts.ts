import type { JsonValue } from '../../../base/json.ts';

/**
 * - `text` is translated.
 * - `open` and `close` wrap words. One without a partner in its sentence keeps its place among the others.
 * - `word` stands for words, as a variable or a piece of code does, and moves with the grammar.
 * - `mark` stands between words, as an image or a comment does, and is not sent when it is at a sentence's edge.
 * - `line` is a line break, which ends the sentence unless that plainly goes on.
 * - `break` always ends the sentence.
 */
export type PartKind = 'text' | 'open' | 'close' | 'word' | 'mark' | 'line' | 'break';

/** The smallest stretch of a paragraph. */
export interface Part {
  kind: PartKind;
  /** As the value spells it. */
  raw: string;
  /** As a reader sees it. Empty for markup; a placeholder has its own spelling. */
  text: string;
  /** An `open` and a `close` pair up by name. */
  name?: string;
  /** `raw` once more, when it holds text of its own, as a tag with an `alt` does. */
  inner?: Chunk[];
  /** How it must be spelled once its paragraph is rewritten, where that differs. */
  rewritten?: string;
  /** Text from a translation, which is not escaped yet. */
  fresh?: boolean;
}

/** What a format does differently in one kind of place, such as an attribute or a table cell. */
export interface Dialect {
  /** Spells a paragraph that holds fresh text, or gives undefined when that cannot be done safely. */
  write(parts: readonly Part[], source: readonly Part[]): string | undefined;
  /** Characters that `write` makes harmless, so that they cannot form an expression. Needs the `g` flag. */
  escapes?: RegExp;
  /** Whether something like `<b>` in the text is a tag to protect. */
  tags?: boolean;
}

/** A paragraph, heading, cell or attribute: text and inline markup that is read in one go. */
export interface Run {
  raw: string;
  parts: Part[];
  dialect: Dialect;
  /** What it stands in, such as `/ul/li`. Only a run from an equal place can be put in its stead. */
  place: string;
  /** It has its place among the paragraphs, but its own text is not translated. */
  isKept?: boolean;
}

/** A string is kept as it is. */
export type Chunk = string | Run;

/** A value as its format reads it. */
export interface Reading {
  chunks: Chunk[];
  /** Turns the joined chunks, some of them rewritten, into the value. */
  finish?(text: string): JsonValue;
}

export function textPart(raw: string, text = raw): Part {
  return { kind: 'text', raw, text };
}

export function freshPart(text: string): Part {
  return { kind: 'text', raw: text, text, fresh: true };
}

export function markupPart(kind: PartKind, raw: string, name?: string): Part {
  return { kind, raw, text: '', name };
}

export function toRun(parts: Part[], dialect: Dialect, place = ''): Run {
  return { raw: spell(parts), parts, dialect, place };
}

export function spell(parts: readonly Part[], escapeText: (text: string) => string = (text) => text): string {
  let result = '';
  for (const part of parts) result += part.fresh ? escapeText(part.text) : part.raw;
  return result;
}

export function rawOf(chunk: Chunk): string {
  return typeof chunk === 'string' ? chunk : chunk.raw;
}

export function hasLetter(text: string): boolean {
  return /\p{L}/u.test(text);
}

/**
 * Reads text in which each match of `special` (with the `g` flag), such as an entity, stands for something else.
 * The matches are looked for in `masked`, which has the same length as `raw`.
 */
export function decodeParts(raw: string, special: RegExp, decode: (match: string) => Part, masked = raw): Part[] {
  const parts: Part[] = [];
  let at = 0;
  special.lastIndex = 0;
  for (let match = special.exec(masked); match; match = special.exec(masked)) {
    if (match.index > at) parts.push(textPart(raw.slice(at, match.index)));
    at = match.index + match[0].length;
    parts.push(decode(raw.slice(match.index, at)));
  }
  if (at < raw.length) parts.push(textPart(raw.slice(at)));
  return parts;
}

/** Text that needs no decoding, and whose line breaks stay. */
export function readLines(text: string, masked = text): Part[] {
  return decodeParts(text, /(?:\r\n?|\n)[ \t]*/g, (gap) => ({ kind: 'line', raw: gap, text: gap }), masked);
}

/** Like `push(...items)`, which overflows the stack on a long list. */
export function append<T>(list: T[], items: readonly T[]): void {
  for (const item of items) list.push(item);
}

/**
 * Groups parts by where they start in the string that `shown` makes of them: one group before each of the rising
 * `offsets`, and one after the last. Plain text is cut at an offset; an entity or escape stays whole.
 */
export function groupAt(parts: readonly Part[], offsets: readonly number[], shown: (part: Part) => string): Part[][] {
  const groups: Part[][] = [[]];
  const nextOffset = (): number => offsets[groups.length - 1] ?? Number.POSITIVE_INFINITY;
  let at = 0;
  for (const part of parts) {
    const start = at;
    const end = start + shown(part).length;
    const divisible = part.kind === 'text' && part.raw === part.text;
    do {
      while (nextOffset() <= at) groups.push([]);
      const stop = divisible ? Math.min(end, nextOffset()) : end;
      groups.at(-1)?.push(stop - at === end - start ? part : textPart(part.raw.slice(at - start, stop - start)));
      at = stop;
    } while (at < end);
  }
  while (groups.length <= offsets.length) groups.push([]);
  return groups;
}

/** For each `open` and `close` that is one of a properly nested pair, the index of the other; otherwise -1. */
export function findPartners(parts: readonly Part[]): number[] {
  const partners = new Array<number>(parts.length).fill(-1);
  const open: number[] = [];
  const counts = new Map<string | undefined, number>();
  for (const [at, { kind, name }] of parts.entries()) {
    if (kind === 'open') {
      open.push(at);
      counts.set(name, (counts.get(name) ?? 0) + 1);
    }
    while (kind === 'close' && counts.get(name)) {
      const start = open.pop() ?? 0;
      const opened = parts[start]?.name;
      counts.set(opened, (counts.get(opened) ?? 0) - 1);
      if (opened !== name) continue;
      partners[start] = at;
      partners[at] = start;
      break;
    }
  }
  return partners;
}
