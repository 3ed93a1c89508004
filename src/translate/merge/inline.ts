/** Takes a paragraph apart into sentences that can stand anywhere, and puts such sentences together again. */
import { append, findPartners, hasLetter, type Part, rawOf, serializeParts, textPart } from '../formats/core/parts.ts';
import type { SegmentedRun } from '../formats/core/segmented-value.ts';
import { joinSentences, type SentenceRange } from '../formats/core/sentences.ts';
import { type Range, streamOfPart, streamOfParts } from './stream.ts';

/** Markup around text, such as `<b>` and `</b>`. */
export type Wrapper = { open: Part; close: Part; paragraph: readonly Part[]; at: number };

/** A sentence, or something that stands between sentences, such as an image. */
export interface Inline {
  parts: Part[];
  /** The wrappers that are open where it starts and where it ends, outermost first. */
  before: Wrapper[];
  after: Wrapper[];
  /** How many wrappers it shares with the inline before it, and with the one after it. */
  sharedBefore?: number;
  sharedAfter?: number;
  /** The white space and line breaks before it. */
  gap: Part[];
  sentence?: SentenceRange;
}

/** Divides a run into inlines. `tail` is the white space after the last. */
export function toInlines(
  parts: readonly Part[],
  sentences: readonly SentenceRange[],
): { inlines: Inline[]; tail: Part[] } {
  const partners = findPartners(parts);
  const inlines: Inline[] = [];
  const open: Wrapper[] = [];
  let gap: Part[] = [];
  const pass = (at: number): void => {
    const [part, partner = -1] = [parts[at], partners[at]];
    if (partner > at) open.push({ open: part as Part, close: parts[partner] as Part, paragraph: parts, at });
    else if (partner >= 0) open.pop();
  };
  const take = (start: number, end: number, sentence?: SentenceRange): number => {
    const [before, previous] = [[...open], inlines.at(-1)];
    const sharedBefore = before.filter((wrapper) => previous?.after.includes(wrapper)).length;
    if (previous) previous.sharedAfter = sharedBefore;
    for (let at = start; at < end; at++) pass(at);
    inlines.push({ parts: parts.slice(start, end), before, after: [...open], sharedBefore, gap, sentence });
    gap = [];
    return end;
  };
  /** White space just within a wrapper is no gap, which would be written outside it. */
  const isAtInnerEdge = (at: number): boolean => {
    let [before, after] = [at, at];
    while (isBlank(parts[before])) before--;
    while (isBlank(parts[after])) after++;
    return (partners[before] ?? -1) > before || parts[after]?.kind === 'close';
  };
  let at = 0;
  for (const sentence of [...sentences, undefined]) {
    const limit = sentence?.start ?? parts.length;
    while (at < limit) {
      const partner = partners[at] ?? -1;
      if (partner > at && partner < limit) at = take(at, partner + 1);
      else if (partner >= 0) pass(at++);
      else if (isBlank(parts[at]) && !isAtInnerEdge(at)) gap.push(parts[at++] as Part);
      else at = take(at, at + 1);
    }
    if (sentence) at = take(sentence.start, sentence.end, sentence);
  }
  return { inlines, tail: gap };
}

function isBlank(part: Part | undefined): boolean {
  // In rich text, a closing part has no spelling.
  if (!part || part.kind === 'close') return false;
  return part.kind === 'line' || (part.kind === 'text' ? part.text : part.raw).trim() === '';
}

/** Joins inlines into the parts of one paragraph, opening and closing wrappers so that all of them pair up. */
export function fromInlines(inlines: readonly Inline[]): Part[] {
  const parts: Part[] = [];
  let open: readonly Wrapper[] = [];
  let shared = 0;
  const end: Inline = { parts: [], before: [], after: [], gap: [] };
  for (const { parts: own, before, after, gap, sharedBefore = 0, sharedAfter = 0 } of [...inlines, end]) {
    let depth = 0;
    while (continues(open[depth], before[depth], depth < Math.max(shared, sharedBefore))) depth++;
    shared = sharedAfter;
    for (const { close } of open.slice(depth).reverse()) parts.push(close);
    append(parts, gap);
    for (const wrapper of before.slice(depth)) parts.push(wrapper.open);
    append(parts, own);
    open = after;
  }
  return parts;
}

/** Whether two wrappers are one: the same of one paragraph, or two versions of one that reaches across this gap. */
function continues(one: Wrapper | undefined, other: Wrapper | undefined, isShared: boolean): boolean {
  if (!one || !other) return false;
  return one.paragraph === other.paragraph
    ? one.at === other.at
    : isShared && spellWrapper(one) === spellWrapper(other);
}

export function spellWrapper({ open, close }: Wrapper): string {
  return `${skeletonOf(open)}\0${skeletonOf(close)}`;
}

/** The inline as a paragraph of its own. */
export function standalone(inline: Inline): Part[] {
  return fromInlines([{ ...inline, gap: [] }]);
}

/** Markup without what differs between languages: the text inside it, in-page links and the sign for emphasis. */
export function skeletonOf({ kind, raw, name = '', inner }: Part): string {
  if (/^[*_]/.test(name)) return kind + name.length;
  const markup = inner ? inner.map((chunk) => (typeof chunk === 'string' ? rawOf(chunk) : '')).join('') : raw;
  return kind + markup.replace(/(?<=\]\(|href=")#[^\s)"]*/g, '#');
}

export function isMarkup({ kind }: Part): boolean {
  return kind !== 'text' && kind !== 'line';
}

/** The markup in and around an inline, as it is spelled. */
export function markupOf(inline: Inline): string {
  return serializeParts(standalone(inline).filter(isMarkup));
}

/**
 * Cuts a run at the given ranges of the stream instead of at its own sentence ends. What is left of a sentence that a
 * range overlaps becomes a sentence too. `start` is the run's place in the stream.
 */
export function recut(
  paragraph: SegmentedRun,
  start: number,
  cuts: readonly Range[],
): Pick<SegmentedRun, 'parts' | 'sentences'> {
  const natural = rangesOf(paragraph.parts, paragraph.sentences, start);
  if (cuts.every((cut) => natural.some(({ from, to }) => from === cut.from && to === cut.to))) return paragraph;
  const edges = [...new Set([...natural, ...cuts].flatMap(({ from, to }) => [from, to]))].sort((a, b) => a - b);
  const parts = divide(paragraph.parts, start, edges);
  const sentences: SentenceRange[] = [];
  let [offset, current] = [start, { range: undefined as Range | undefined, start: 0, end: 0 }];
  const flush = (): void => {
    const { range, start: first, end } = current;
    if (range && (cuts.includes(range) || hasLetter(streamOfParts(parts.slice(first, end)))))
      sentences.push(joinSentences(parts, [{ start: first, end } as SentenceRange]));
  };
  for (const [at, part] of parts.entries()) {
    const size = streamOfPart(part).length;
    if (size === 0) continue;
    const holds = ({ from, to }: Range): boolean => from <= offset && offset < to;
    const range = cuts.find(holds) ?? natural.find(holds);
    if (range !== current.range) {
      flush();
      current = { range, start: at, end: at };
    }
    current.end = at + 1;
    offset += size;
  }
  flush();
  return { parts, sentences };
}

/** Where each sentence lies in the stream. */
export function rangesOf(
  parts: readonly Part[],
  sentences: readonly Pick<SentenceRange, 'start' | 'end'>[],
  start: number,
): Range[] {
  const offsets = [start];
  for (const part of parts) offsets.push((offsets.at(-1) ?? 0) + streamOfPart(part).length);
  return sentences.map(({ start: first, end }) => ({ from: offsets[first] ?? 0, to: offsets[end] ?? 0 }));
}

/** Divides plain text at the given offsets of the stream, and parts it from the white space there. */
function divide(parts: readonly Part[], start: number, edges: readonly number[]): Part[] {
  const isEdge = new Set(edges);
  let offset = start;
  return parts.flatMap((part) => {
    if (part.kind !== 'text' || part.raw !== part.text) {
      offset += streamOfPart(part).length;
      return part;
    }
    const pieces = [''];
    for (const character of part.raw) {
      if (isEdge.has(offset)) pieces.push('');
      pieces[pieces.length - 1] += character;
      offset += streamOfPart(textPart(character)).length;
    }
    return pieces.filter(Boolean).map((piece) => textPart(piece));
  });
}
