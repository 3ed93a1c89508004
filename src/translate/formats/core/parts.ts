import type { JsonValue } from '../../../shared/json.ts';

/**
 * The role of a part in its sentence.
 * - `text` is translated.
 * - `open` and `close` wrap words, like `<b>` and `</b>`. If the partner is in another sentence, the order is fixed.
 * - `word` takes the place of a word, like a variable or inline code, and may move within the sentence.
 * - `mark` sits between words, like an image or a comment. At the edge of a sentence it is not sent.
 * - `line` is a line break. It ends the sentence unless the next line clearly continues it.
 * - `break` always ends the sentence.
 */
export type PartKind = 'text' | 'open' | 'close' | 'word' | 'mark' | 'line' | 'break';

/** A piece of text or one item of inline markup. `a <b>c</b>` has four parts: text, open, text, close. */
export interface Part {
  kind: PartKind;
  /** The source text, such as `&amp;`. */
  raw: string;
  /** The decoded text, such as `&`. Empty for markup, but not for a placeholder such as `{name}`. */
  text: string;
  /** An `open` and a `close` pair up by name. */
  name?: string;
  /** `raw` split into chunks, if it contains translatable text of its own, such as an `alt` attribute. */
  inner?: Chunk[];
  /** Replaces `raw` once the run is translated, as when the link `[label]` must become `[texto][label]`. */
  rewritten?: string;
  /** Set on text that comes from a translation and has not been escaped yet. */
  isTranslated?: boolean;
}

/** Writes translated parts back in the syntax of one context, such as an HTML attribute or a Markdown table cell. */
export interface Serializer {
  /** Serializes a translated run, whose original parts are `source`. Returns undefined if that would break markup. */
  write(parts: readonly Part[], source: readonly Part[]): string | undefined;
  /** Characters that `write` escapes, and that therefore cannot form a placeholder. Must have the `g` flag. */
  escapes?: RegExp;
  /** Whether tag-like text such as `<b>` is protected as a placeholder. */
  tags?: boolean;
}

/** A stretch of text with inline markup: one paragraph, heading, table cell or attribute value. */
export interface TextRun {
  raw: string;
  parts: Part[];
  serializer: Serializer;
  /** Where the run sits, such as `html/ul/li`. Only runs with equal containers can replace each other. */
  container: string;
  /** Set if the run counts as a paragraph but its own text must not be translated. */
  isKept?: boolean;
}

/** A piece of a parsed value: a run to translate, or a string that is copied verbatim. */
export type Chunk = string | TextRun;

/** What a format's reader makes of a value. The chunks' source texts, joined, are the whole value. */
export interface ParsedValue {
  chunks: Chunk[];
  /** Converts the joined chunks to the final value after translation, as rich text does with `JSON.parse`. */
  finish?(text: string): JsonValue;
  /** The result when no sentence changes, if that is not the source. */
  untranslated?: JsonValue;
}

export function textPart(raw: string, text = raw): Part {
  return { kind: 'text', raw, text };
}

export function translatedPart(text: string): Part {
  return { kind: 'text', raw: text, text, isTranslated: true };
}

export function markupPart(kind: PartKind, raw: string, name?: string): Part {
  return { kind, raw, text: '', name };
}

export function toRun(parts: Part[], serializer: Serializer, container = ''): TextRun {
  return { raw: serializeParts(parts), parts, serializer, container };
}

/** Joins parts into source text. Translated text goes through `escapeText`; all else keeps its `raw`. */
export function serializeParts(parts: readonly Part[], escapeText: (text: string) => string = (text) => text): string {
  let result = '';
  for (const part of parts) result += part.isTranslated ? escapeText(part.text) : part.raw;
  return result;
}

export function rawOf(chunk: Chunk): string {
  return typeof chunk === 'string' ? chunk : chunk.raw;
}

export function hasLetter(text: string): boolean {
  return /\p{L}/u.test(text);
}

/**
 * Splits `raw` into text parts, passing each match of `special` (a `g` pattern, such as for entities) to `decode`. The
 * search runs on `masked`: a copy of `raw`, of the same length, in which template expressions are blanked out.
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

/** Splits plain text into text parts and line breaks. */
export function readLines(text: string, masked = text): Part[] {
  return decodeParts(text, /(?:\r\n?|\n)[ \t]*/g, (gap) => ({ kind: 'line', raw: gap, text: gap }), masked);
}

/** Like `push(...items)`, which overflows the stack on a long list. */
export function append<T>(list: T[], items: readonly T[]): void {
  for (const item of items) list.push(item);
}

/**
 * Splits parts into `offsets.length + 1` groups. The offsets are ascending positions in the text that `textOf` gives
 * for the parts. Plain text is divided at an offset; an entity or escape stays whole, in the group where it starts.
 */
export function groupAt(parts: readonly Part[], offsets: readonly number[], textOf: (part: Part) => string): Part[][] {
  const groups: Part[][] = [[]];
  const nextOffset = (): number => offsets[groups.length - 1] ?? Number.POSITIVE_INFINITY;
  let at = 0;
  for (const part of parts) {
    const start = at;
    const end = start + textOf(part).length;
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

/** For each part, the index of its matching `open` or `close`, or -1 if it has no properly nested partner. */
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
