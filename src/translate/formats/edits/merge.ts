import type { TextRun } from '../core/parts.ts';
import { findMoves, guessPlaces } from './moves.ts';
import { type Block, type Outline, spellBlock, wordingOf } from './outline.ts';
import { type Group, pairBlocks } from './pairing.ts';

/** How many blocks in a row may stand deeper than their source before a stretch is given up. Keeps the time linear. */
const MAX_MISFITS = 50;

interface Outlines {
  oldSource: Outline;
  newSource: Outline;
  edited: Outline;
  oldMachine: Outline | undefined;
  machine: Outline;
}

/** Blocks of the person's translation that can take the place of the machine's from `first` up to `last`. */
interface Swap extends Group {
  first: number;
  last: number;
}

/** Puts a person's blocks into the machine's translation wherever the source has not changed. */
export class Merge {
  readonly #outlines: Outlines;
  readonly #moves: (number | undefined)[];
  readonly #swaps: Swap[];
  /** The person's blocks. */
  readonly #theirs: Block[];
  /** One slot for each of the machine's blocks. */
  readonly #written: { gap: string; text: string }[];

  constructor(outlines: Outlines) {
    const { oldSource, newSource, edited, oldMachine, machine } = outlines;
    const moves = findMoves(oldSource.blocks.map(wordingOf), newSource.blocks.map(wordingOf));
    const fresh = counterparts(newSource.blocks, machine.blocks);
    const former =
      oldMachine && counterparts(oldSource.blocks, oldMachine.blocks).map((group) => runAt(oldMachine, group));
    const guesses = former ?? guessPlaces(moves).map((at) => runAt(machine, fresh[at ?? -1]));
    const groups = withAdditions(pairBlocks(oldSource.blocks, edited.blocks, guesses), moves);
    this.#outlines = outlines;
    this.#moves = moves;
    this.#swaps = groups.flatMap((group) => toSwap(group, moves, fresh) ?? []);
    this.#theirs = withFreshWording(outlines, this.#swaps, former);
    this.#written = machine.blocks.map((block) => ({ gap: block.gap, text: spellBlock(block) }));
  }

  text(): string {
    for (let at = 0; at < this.#swaps.length; at++) {
      const stretch = this.#longestStretch(at);
      if (stretch) this.#putBlocks(stretch.swap);
      else this.#putWording(this.#swaps[at] as Swap);
      at = stretch?.until ?? at;
    }
    return this.#written.map(({ gap, text }) => gap + text).join('') + this.#outlines.machine.tail;
  }

  /** Joins swaps for as long as the source is unchanged, so that what the person did between blocks is kept too. */
  #longestStretch(from: number): { swap: Swap; until: number } | undefined {
    const head = this.#swaps[from] as Swap;
    let longest: { swap: Swap; until: number } | undefined;
    let previous: Swap | undefined;
    for (let at = from; at < (longest?.until ?? from) + MAX_MISFITS; at++) {
      const tail = this.#swaps[at];
      if (!tail || !this.#keepsFrame(tail, previous !== undefined)) break;
      if (previous && (previous.to !== tail.from || previous.end !== tail.start || previous.last !== tail.first)) break;
      const swap = { ...head, to: tail.to, end: tail.end, last: tail.last };
      if (this.#fits(swap)) longest = { swap, until: at };
      previous = tail;
    }
    return longest;
  }

  /** Whether the source still has the same markup around and between the blocks, and with `before` ahead of them. */
  #keepsFrame({ from, to }: Swap, before: boolean): boolean {
    return this.#outlines.oldSource.blocks.slice(from, to).every(({ open, close, place, gap }, at) => {
      const current = this.#outlines.newSource.blocks[this.#moves[from + at] ?? -1];
      return (
        open === current?.open &&
        close === current.close &&
        place === current.place &&
        (gap === current.gap || (at === 0 && !before))
      );
    });
  }

  /** Whether the person's blocks start and end as deep in the document as those that they replace. */
  #fits({ start, end, first, last }: Swap): boolean {
    const [theirs, ours] = [this.#theirs, this.#outlines.machine.blocks];
    return (
      end > start && theirs[start]?.place === ours[first]?.place && theirs[end - 1]?.place === ours[last - 1]?.place
    );
  }

  #putBlocks({ start, end, first, last }: Swap): void {
    const texts = this.#theirs.slice(start, end).map((block, at) => (at > 0 ? block.gap : '') + spellBlock(block));
    this.#written.fill({ gap: '', text: '' }, first + 1, last);
    this.#put(first, texts.join(''));
  }

  /** Puts the person's words into the machine's block. */
  #putWording({ start, end, first, last }: Swap): void {
    const [run, block] = [this.#theirs[start]?.run, this.#outlines.machine.blocks[first]];
    if (!run || !block || end - start !== 1 || last - first !== 1 || !canStandIn(run, block.run)) return;
    this.#put(first, spellBlock({ ...block, run }));
  }

  #put(at: number, text: string): void {
    this.#written[at] = { gap: this.#written[at]?.gap ?? '', text };
  }
}

function runAt({ blocks }: Outline, group: Group | undefined): TextRun | undefined {
  return group && blocks[group.start]?.run;
}

/** Undefined unless the group's source blocks are unchanged and still together. */
function toSwap(
  group: Group,
  moves: readonly (number | undefined)[],
  fresh: readonly (Group | undefined)[],
): Swap | undefined {
  const [from = -1, count] = [moves[group.from], group.to - group.from];
  const [first, last] = [fresh[from], fresh[from + count - 1]];
  const isIntact = moves.slice(group.from, group.to).every((to, at) => to === from + at);
  return isIntact && first?.from === from && last?.to === from + count
    ? { ...group, first: first.start, last: last.end }
    : undefined;
}

/** For each source block, the group that holds its machine translation. A machine keeps the blocks, nearly always. */
function counterparts(source: readonly Block[], machine: readonly Block[]): (Group | undefined)[] {
  if (source.length === machine.length)
    return source.map((_, at) => ({ from: at, to: at + 1, start: at, end: at + 1 }));
  return pairBlocks(source, machine, []).flatMap((group) =>
    source.slice(group.from, group.to).map(() => (group.end > group.start ? group : undefined)),
  );
}

/** Gives blocks that the person added to the group before them, or to the one after when only that is unchanged. */
function withAdditions(groups: readonly Group[], moves: readonly (number | undefined)[]): Group[] {
  const result: Group[] = [];
  let waiting: number | undefined;
  for (const group of groups) {
    const previous = result.at(-1);
    if (group.to > group.from) {
      result.push({ ...group, start: waiting ?? group.start });
      waiting = undefined;
    } else if (previous && waiting === undefined && moves[previous.to - 1] !== undefined) previous.end = group.end;
    else waiting ??= group.start;
  }
  return result;
}

/** The person's blocks, with the machine's new wording in those that the person left as they were. */
function withFreshWording(
  { edited, machine }: Outlines,
  swaps: readonly Swap[],
  former: readonly (TextRun | undefined)[] = [],
): Block[] {
  const blocks = [...edited.blocks];
  for (const { from, to, start, first, last } of swaps) {
    const [block, run] = [blocks[start], machine.blocks[first]?.run];
    const isUntouched = to - from === 1 && last - first === 1 && block?.run.raw === former[from]?.raw;
    if (block && run && isUntouched && canStandIn(run, block.run)) blocks[start] = { ...block, run };
  }
  return blocks;
}

/** Whether the wording of one run is valid where another stands. */
function canStandIn(run: TextRun, other: TextRun): boolean {
  if (run.container === other.container)
    return !other.container.startsWith('markdown') || !run.raw.includes('\n') || other.raw.includes('\n');
  return [run, other].every(({ container }) => /^html[^<]*$/.test(container));
}
