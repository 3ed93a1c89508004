import { type Piece, type Tagged, type Token, toTagged } from '../../../shared/tagged.ts';
import { sentenceStarts } from './boundaries.ts';
import { type DropCap, findDropCap } from './drop-cap.ts';
import { append, decodeParts, findPartners, groupAt, hasLetter, type Part } from './parts.ts';

/** The markup that one token stands for. */
export interface TokenMarkup {
  token: Token;
  parts: Part[];
  /** The id of the enclosing token pair, or 0. */
  parent: number;
  /** Set for half of a pair whose other half is in another sentence. Such tokens must keep their order. */
  fixed: boolean;
}

/** One sentence of a run: its parts from `start` up to `end`, and the tokenized `text` that is sent for them. */
export interface SentenceRange {
  start: number;
  end: number;
  text: Tagged;
  pieces: Piece[];
  markup: TokenMarkup[];
  /** Markup around the first letter, which has no token. */
  dropCap?: DropCap;
}

/** A bar between cells, as in `Red|House` or `Home | About`. One in quotes or brackets is spoken of, and divides nothing. */
const BAR = /(?<!(?:^|\s)["'“‘(])[|｜]+|[|｜]+(?!["'”’)])/g;

/** Splits a run into sentences. Their ranges index into the returned `parts`, which are divided at sentence edges. */
export function splitSentences(source: readonly Part[], locale: string): { parts: Part[]; sentences: SentenceRange[] } {
  const parts: Part[] = [];
  const cores: [number, number][] = [];
  for (const line of splitLines(source.flatMap(splitCells))) {
    const text = line.map(segmenterText).join('');
    const starts = sentenceStarts(text, locale);
    const edges = [0, ...starts].flatMap((start, at) => {
      const sentence = text.slice(start, starts[at]);
      const first = start + sentence.length - sentence.trimStart().length;
      return [first, Math.max(first, start + sentence.trimEnd().length)];
    });
    for (const [at, group] of groupAt(line, edges, segmenterText).entries()) {
      if (at % 2 === 1 && group.some(isProse)) {
        cores.push([parts.length + group.findIndex(isContent), parts.length + group.findLastIndex(isContent) + 1]);
      }
      append(parts, group);
    }
  }
  const partners = findPartners(parts);
  return { parts, sentences: cores.map(([start, end]) => toSentence(parts, partners, start, end)) };
}

/** Treats all sentences of a run as a single one, with its tokens numbered throughout. */
export function joinSentences(parts: readonly Part[], sentences: readonly SentenceRange[]): SentenceRange {
  return toSentence(parts, findPartners(parts), sentences[0]?.start ?? 0, sentences.at(-1)?.end ?? 0);
}

/** The text that the sentence segmenter sees for a part. A `word` becomes `Xx`, so that it can start a sentence. */
export function segmenterText(part: Part): string {
  if (part.kind === 'text') return part.text.replace(/[\n\r\u0085\u2028\u2029]/g, ' ');
  return part.kind === 'word' ? 'Xx' : part.kind === 'line' ? ' ' : '';
}

function isContent(part: Part): boolean {
  return part.kind === 'word' || (part.kind === 'text' && part.text.trim() !== '');
}

function isProse(part: Part): boolean {
  return part.kind === 'text' && hasLetter(part.text);
}

/** Makes a `break` of each bar in a text, so that no word can move from one cell to another. */
function splitCells(part: Part): Part | Part[] {
  if (part.kind !== 'text' || part.raw !== part.text || !/[|｜]/.test(part.text)) return part;
  return decodeParts(part.raw, BAR, (bar) => ({ kind: 'break', raw: bar, text: bar }));
}

/** Splits after each `break`, and after each `line` unless the sentence continues on the next line. */
function splitLines(parts: readonly Part[]): Part[][] {
  const lines: Part[][] = [[]];
  for (const [at, part] of parts.entries()) {
    lines.at(-1)?.push(part);
    if (part.kind === 'break' || (part.kind === 'line' && !continuesAfter(parts, at))) lines.push([]);
  }
  return lines;
}

/** Whether the sentence continues past the line break at `at`: no closing punctuation before it, lower case after. */
function continuesAfter(parts: readonly Part[], at: number): boolean {
  const isSolid = (part: Part): boolean => isContent(part) || part.kind === 'line';
  const before = parts.slice(Math.max(0, at - 8), at).findLast(isSolid);
  const after = parts.slice(at + 1, at + 9).find(isSolid);
  return !/[.!?:]\s*$/.test(before?.text.slice(-8) ?? '') && after?.kind === 'text' && /^\s*\p{Ll}/u.test(after.text);
}

/** Makes a sentence of the parts from `first` to `last`, extended over adjacent markup whose partner is inside. */
function toSentence(parts: readonly Part[], partners: readonly number[], first: number, last: number): SentenceRange {
  const isEdge = (part: Part | undefined): boolean => !!part && !isContent(part) && part.kind !== 'break';
  const pairsInside = (at: number): boolean => (partners[at] ?? -1) >= first && (partners[at] ?? -1) < last;
  let [start, end] = [first, last];
  for (let at = first - 1; isEdge(parts[at]); at--) if (pairsInside(at)) start = at;
  for (let at = last; isEdge(parts[at]); at++) if (pairsInside(at)) end = at + 1;
  const own = parts.slice(start, end);
  const dropCap = own.length > 3 ? findDropCap(own, findPartners(own)) : undefined;
  const rest = dropCap && own.filter((part) => !dropCap.open.includes(part) && !dropCap.close.includes(part));
  const { pieces, markup } = rest
    ? tokenize(rest, findPartners(rest), 0, rest.length)
    : tokenize(parts, partners, start, end);
  return { start, end, text: toTagged(pieces), pieces, markup, dropCap };
}

/**
 * Replaces markup with as few numbered tokens as possible. Adjacent markup shares a token, so `<b><i>x</i></b>` becomes
 * `<1>x</1>`, and a pair with no text inside becomes a single `<1/>`.
 */
function tokenize(
  parts: readonly Part[],
  partners: readonly number[],
  start: number,
  end: number,
): Pick<SentenceRange, 'pieces' | 'markup'> {
  const pieces: Piece[] = [];
  const markup: TokenMarkup[] = [];
  const open: { id: number; from: number; to: number }[] = [];
  let [count, nextText] = [0, start];
  const add = (kind: Token['kind'], id: number, from: number, to: number, fixed = false): number => {
    markup.push({ token: { kind, id }, parts: parts.slice(from, to), parent: open.at(-1)?.id ?? 0, fixed });
    pieces.push({ kind, id });
    return to;
  };
  for (let at = start; at < end; ) {
    const [part, partner, last, pair] = [parts[at], partners[at] ?? -1, pieces.at(-1), open.at(-1)];
    if (!part) break;
    while (nextText < end && (nextText < at || parts[nextText]?.kind !== 'text')) nextText++;
    if (part.kind === 'text') {
      if (typeof last === 'string') pieces[pieces.length - 1] = last + part.text;
      else pieces.push(part.text);
      at++;
    } else if (pair?.from === at) {
      open.pop();
      at = add('close', pair.id, at, pair.to);
    } else if (partner > nextText && partner < end) {
      let depth = 1;
      while (partners[at + depth] === partner - depth) depth++;
      at = add('open', ++count, at, at + depth);
      open.push({ id: count, from: partner - depth + 1, to: partner + 1 });
    } else {
      const isWhole = partner > at && partner < end;
      const fixed = !isWhole && (part.kind === 'open' || part.kind === 'close');
      const to = isWhole ? partner + 1 : at + 1;
      const previous = typeof last === 'object' && last.kind === 'lone' ? markup.at(-1) : undefined;
      if (previous) {
        append(previous.parts, parts.slice(at, to));
        previous.fixed ||= fixed;
      } else add('lone', ++count, at, to, fixed);
      at = to;
    }
  }
  return { pieces, markup };
}
