import { type Piece, type Tagged, type Token, toTagged } from '../../tagged.ts';
import { sentenceStarts } from './boundaries.ts';
import { append, findPartners, groupAt, hasLetter, type Part } from './parts.ts';

/** What one token stands for. */
export interface Markup {
  token: Token;
  parts: Part[];
  /** The pair that it stands in, or 0. */
  parent: number;
  /** Half of a pair whose other half is in another sentence. */
  fixed: boolean;
}

/** The parts of a paragraph from `start` up to `end`, as they are sent. */
export interface Sentence {
  start: number;
  end: number;
  text: Tagged;
  pieces: Piece[];
  markup: Markup[];
}

/** Finds the sentences of a paragraph. They index into the parts given back, which are cut at their edges. */
export function cutSentences(source: readonly Part[], locale: string): { parts: Part[]; sentences: Sentence[] } {
  const parts: Part[] = [];
  const cores: [number, number][] = [];
  for (const line of splitLines(source)) {
    const text = line.map(shown).join('');
    const starts = sentenceStarts(text, locale);
    const edges = [0, ...starts].flatMap((start, at) => {
      const sentence = text.slice(start, starts[at]);
      const first = start + sentence.length - sentence.trimStart().length;
      return [first, Math.max(first, start + sentence.trimEnd().length)];
    });
    for (const [at, group] of groupAt(line, edges, shown).entries()) {
      if (at % 2 === 1 && group.some(isProse)) {
        cores.push([parts.length + group.findIndex(isContent), parts.length + group.findLastIndex(isContent) + 1]);
      }
      append(parts, group);
    }
  }
  const partners = findPartners(parts);
  return { parts, sentences: cores.map(([start, end]) => toSentence(parts, partners, start, end)) };
}

/** The sentences of a paragraph as one. */
export function joinSentences(parts: readonly Part[], sentences: readonly Sentence[]): Sentence {
  return toSentence(parts, findPartners(parts), sentences[0]?.start ?? 0, sentences.at(-1)?.end ?? 0);
}

/** What the segmenter sees. A `word` looks like a name, which may start a sentence. */
export function shown(part: Part): string {
  if (part.kind === 'text') return part.text.replace(/[\n\r\u0085\u2028\u2029]/g, ' ');
  return part.kind === 'word' ? 'Xx' : part.kind === 'line' ? ' ' : '';
}

function isContent(part: Part): boolean {
  return part.kind === 'word' || (part.kind === 'text' && part.text.trim() !== '');
}

function isProse(part: Part): boolean {
  return part.kind === 'text' && hasLetter(part.text);
}

/** Cuts after each `break`, and after each `line` but a single one that lower case follows. */
function splitLines(parts: readonly Part[]): Part[][] {
  const lines: Part[][] = [[]];
  for (const [at, part] of parts.entries()) {
    lines.at(-1)?.push(part);
    if (part.kind === 'break' || (part.kind === 'line' && !goesOn(parts, at))) lines.push([]);
  }
  return lines;
}

function goesOn(parts: readonly Part[], at: number): boolean {
  const isSolid = (part: Part): boolean => isContent(part) || part.kind === 'line';
  const before = parts.slice(Math.max(0, at - 8), at).findLast(isSolid);
  const after = parts.slice(at + 1, at + 9).find(isSolid);
  return !/[.!?:]\s*$/.test(before?.text.slice(-8) ?? '') && after?.kind === 'text' && /^\s*\p{Ll}/u.test(after.text);
}

/** Widens the words from `first` to `last` by the markup next to them that pairs with markup among them. */
function toSentence(parts: readonly Part[], partners: readonly number[], first: number, last: number): Sentence {
  const isEdge = (part: Part | undefined): boolean => !!part && !isContent(part) && part.kind !== 'break';
  const pairsInside = (at: number): boolean => (partners[at] ?? -1) >= first && (partners[at] ?? -1) < last;
  let [start, end] = [first, last];
  for (let at = first - 1; isEdge(parts[at]); at--) if (pairsInside(at)) start = at;
  for (let at = last; isEdge(parts[at]); at++) if (pairsInside(at)) end = at + 1;
  const { pieces, markup } = tokenize(parts, partners, start, end);
  return { start, end, text: toTagged(pieces), pieces, markup };
}

/** Numbers the markup with as few tokens as will do: neighbours merge, and a pair with no text in it is one token. */
function tokenize(
  parts: readonly Part[],
  partners: readonly number[],
  start: number,
  end: number,
): Pick<Sentence, 'pieces' | 'markup'> {
  const pieces: Piece[] = [];
  const markup: Markup[] = [];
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
