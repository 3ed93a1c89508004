import type { TextRun } from '../core/parts.ts';
import type { Block } from './outline.ts';

/** The source's blocks from `from` up to `to` became the translation's from `start` up to `end`. Either may be none. */
export interface Group {
  from: number;
  to: number;
  start: number;
  end: number;
}

/** What a block is known by. `marks` are its markup and numbers, which tend to survive translation. */
interface Traits {
  look: string;
  length: number;
  marks: Set<string>;
  /** Words in the target language: the block's own, or those of a machine translation of it. */
  words: Set<string> | undefined;
}

/** How many blocks of the source and of the translation a group may have, and how unusual that is. */
const SHAPES = [
  [1, 1, 0],
  [1, 0, 0.9],
  [0, 1, 0.9],
  [1, 2, 0.55],
  [2, 1, 0.55],
  [1, 3, 0.9],
  [3, 1, 0.9],
  [1, 4, 1.3],
] as const;
/** How far from the diagonal a block's translation is looked for, which keeps the time linear. */
const MAX_DRIFT = 40;
const SAMPLE = 1000;
/** A word, or its stem; in Chinese and Japanese a character. */
const WORD = /[\u2e80-\ud7ff]|(?<![\p{L}\p{N}])[\p{L}\p{N}]{1,5}/gu;

/**
 * Finds which blocks translate which, in the manner of Gale and Church: the cheapest way through both lists, judged by
 * length, markup and, where `guesses` has a translation of a source block, by likeness to that.
 */
export function pairBlocks(
  source: readonly Block[],
  target: readonly Block[],
  guesses: readonly (TextRun | undefined)[],
): Group[] {
  const sources = source.map((block, at) => traitsOf(block, guesses[at]));
  const targets = target.map((block) => traitsOf(block, block.run));
  const scale = totalLength(targets) / totalLength(sources);
  const slope = target.length / Math.max(1, source.length);
  const drift = Math.min(MAX_DRIFT, Math.abs(source.length - target.length) + 3) + Math.ceil(slope);
  const rows: Map<number, Group & { cost: number }>[] = [];
  for (let to = 0; to <= source.length; to++) {
    const row = new Map(to === 0 ? [[0, { from: 0, to: 0, start: 0, end: 0, cost: 0 }]] : []);
    rows.push(row);
    const middle = Math.round(to * slope);
    for (let end = Math.max(0, middle - drift); end <= Math.min(target.length, middle + drift); end++) {
      for (const [left, right, oddness] of SHAPES) {
        const [from, start] = [to - left, end - right];
        const best = row.get(end)?.cost ?? Number.POSITIVE_INFINITY;
        let cost = (rows[from]?.get(start)?.cost ?? Number.POSITIVE_INFINITY) + oddness;
        if (cost < best && left > 0 && right > 0)
          cost += mismatch(sources.slice(from, to), targets.slice(start, end), scale);
        if (cost < best) row.set(end, { from, to, start, end, cost });
      }
    }
  }
  const groups: Group[] = [];
  for (
    let group = rows.at(-1)?.get(target.length);
    group && group.to + group.end > 0;
    group = rows[group.from]?.get(group.start)
  ) {
    groups.push(group);
  }
  return groups.reverse();
}

function traitsOf({ open, place, run }: Block, translation: TextRun | undefined): Traits {
  const text = textOf(run);
  const markup = run.parts.filter((part) => part.kind !== 'text' && !part.inner).map((part) => part.raw);
  const words = translation && textOf(translation).slice(0, SAMPLE).toLowerCase().match(WORD);
  return {
    look: place + open.replace(/\d+(?=[.)])/, ''),
    length: text.length + 10,
    marks: new Set([...markup, ...(text.match(/\d+/g) ?? [])].slice(0, 50)),
    words: words ? new Set(words) : undefined,
  };
}

function textOf(run: TextRun): string {
  return run.parts.map((part) => part.text).join('');
}

function totalLength(blocks: readonly Traits[]): number {
  return blocks.reduce((sum, { length }) => sum + length, 1);
}

function mismatch(sources: readonly Traits[], targets: readonly Traits[], scale: number): number {
  const stretch = Math.abs(Math.log(totalLength(targets) / (totalLength(sources) * scale)));
  const looks = sources[0]?.look === targets[0]?.look ? 0 : 0.4;
  const marks = difference(
    sources.map((one) => one.marks),
    targets.map((one) => one.marks),
  );
  const [guessed, written] = [sources.flatMap((one) => one.words ?? []), targets.flatMap((one) => one.words ?? [])];
  const words = guessed.length === sources.length ? difference(guessed, written) : 0.3;
  return Math.min(1, stretch) * 0.5 + looks + marks * 0.3 + words * (sources.length + targets.length) * 0.5;
}

/** From 0, when both sides hold the same, to 1, when they share nothing. A block that shares nothing counts in full. */
function difference(left: readonly Set<string>[], right: readonly Set<string>[]): number {
  const strangers = (these: readonly Set<string>[], others: readonly Set<string>[]): number[] =>
    these.map((set) => {
      let count = 0;
      for (const item of set) if (!others.some((other) => other.has(item))) count++;
      return count / Math.max(1, set.size);
    });
  const shares = [...strangers(left, right), ...strangers(right, left)];
  return shares.reduce((sum, share) => sum + share, 0) / Math.max(1, shares.length);
}
