import type { Run } from '../core/parts.ts';
import { type Block, type Outline, spellBlock, wordingOf } from './outline.ts';
import { type Group, pairBlocks } from './pairing.ts';

export interface Outlines {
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

/** The text of the machine's translation, with the person's blocks wherever the source has not changed. */
export function mergeOutlines(outlines: Outlines): string {
  const { oldSource, newSource, edited, oldMachine, machine } = outlines;
  const moves = findMoves(oldSource.blocks, newSource.blocks);
  const fresh = counterparts(newSource.blocks, machine.blocks);
  const former =
    oldMachine &&
    counterparts(oldSource.blocks, oldMachine.blocks).map((range) => range && oldMachine.blocks[range.start]?.run);
  const guesses = former ?? guessPlaces(moves).map((at) => machine.blocks[fresh[at ?? -1]?.start ?? -1]?.run);
  const groups = withAdditions(pairBlocks(oldSource.blocks, edited.blocks, guesses), moves);
  const swaps = groups.flatMap((group): Swap[] => {
    const [from = -1, count] = [moves[group.from], group.to - group.from];
    const [first, last] = [fresh[from], fresh[from + count - 1]];
    const isIntact = moves.slice(group.from, group.to).every((to, at) => to === from + at);
    return isIntact && first?.from === from && last?.to === from + count
      ? [{ ...group, first: first.start, last: last.end }]
      : [];
  });
  const blocks = withFreshWording(outlines, swaps, former);
  const frames = (swap: Swap): boolean =>
    oldSource.blocks
      .slice(swap.from, swap.to)
      .every((block, at) => sameFrame(block, newSource.blocks[moves[swap.from + at] ?? -1], at > 0));
  const follows = (previous: Swap, swap: Swap): boolean =>
    previous.to === swap.from &&
    previous.end === swap.start &&
    previous.last === swap.first &&
    frames(previous) &&
    frames(swap) &&
    sameFrame(oldSource.blocks[swap.from], newSource.blocks[moves[swap.from] ?? -1], true);
  const fits = ({ start, end, first, last }: Swap): boolean =>
    end > start &&
    blocks[start]?.place === machine.blocks[first]?.place &&
    blocks[end - 1]?.place === machine.blocks[last - 1]?.place;

  const written = machine.blocks.map((block) => ({ gap: block.gap, text: spellBlock(block) }));
  const put = (first: number, last: number, text: string): void => {
    for (const [at, slot] of written.slice(first, last).entries())
      Object.assign(slot, at === 0 ? { text } : { gap: '', text: '' });
  };
  for (const stretch of stretchesOf(swaps, follows)) {
    for (let at = 0; at < stretch.length; ) {
      const head = stretch[at] as Swap;
      const joined = (tail: Swap): Swap => ({ ...head, to: tail.to, end: tail.end, last: tail.last });
      // The longest stretch that fits is taken whole, with what the person put between its blocks or took out.
      const until = frames(head) ? lastIndexFrom(stretch, at, (tail) => fits(joined(tail))) : -1;
      const { start, end, first, last } = joined(stretch[until] ?? head);
      const [theirs, ours] = [blocks[start], machine.blocks[first]];
      if (until >= 0)
        put(
          first,
          last,
          blocks
            .slice(start, end)
            .map((block, index) => (index > 0 ? block.gap : '') + spellBlock(block))
            .join(''),
        );
      else if (theirs && ours && end - start === 1 && last - first === 1 && canStandIn(theirs.run, ours.run)) {
        put(first, last, spellBlock({ ...ours, run: theirs.run }));
      }
      at = Math.max(at, until) + 1;
    }
  }
  return written.map(({ gap, text }) => gap + text).join('') + machine.tail;
}

/** For each old block, where the new source has the same wording. Repeats are taken in order. */
function findMoves(old: readonly Block[], current: readonly Block[]): (number | undefined)[] {
  const places = new Map<string, number[]>();
  const wordings = current.map(wordingOf);
  for (const [at, wording] of [...wordings.entries()].reverse())
    places
      .set(wording, places.get(wording) ?? [])
      .get(wording)
      ?.push(at);
  const taken = new Set<number>();
  let next = 0;
  return old.map((block) => {
    const wording = wordingOf(block);
    const candidates = places.get(wording) ?? [];
    while (taken.has(candidates.at(-1) ?? -1)) candidates.pop();
    const at = wordings[next] === wording && !taken.has(next) ? next : candidates.pop();
    if (at !== undefined) taken.add(at);
    next = (at ?? next) + 1;
    return at;
  });
}

/** A changed block was most likely replaced by the new one in its place. */
function guessPlaces(moves: readonly (number | undefined)[]): (number | undefined)[] {
  const taken = new Set(moves);
  let next = 0;
  return moves.map((to) => {
    const at = to ?? (taken.has(next) ? undefined : next);
    next = at === undefined ? next : at + 1;
    return at;
  });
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
  former: readonly (Run | undefined)[] = [],
): Block[] {
  const blocks = [...edited.blocks];
  for (const { from, to, start, first, last } of swaps) {
    const [block, run] = [blocks[start], machine.blocks[first]?.run];
    const isUntouched = to - from === 1 && last - first === 1 && block?.run.raw === former[from]?.raw;
    if (block && run && isUntouched && canStandIn(run, block.run)) blocks[start] = { ...block, run };
  }
  return blocks;
}

function sameFrame(old: Block | undefined, current: Block | undefined, withGap: boolean): boolean {
  return old?.open === current?.open && old?.place === current?.place && (!withGap || old?.gap === current?.gap);
}

/** Whether the wording of one run is valid where another stands. */
function canStandIn(run: Run, other: Run): boolean {
  if (run.place === other.place)
    return !other.place.startsWith('markdown') || !run.raw.includes('\n') || other.raw.includes('\n');
  return [run, other].every(({ place }) => /^html[^<]*$/.test(place));
}

function stretchesOf(swaps: readonly Swap[], follows: (previous: Swap, swap: Swap) => boolean): Swap[][] {
  const stretches: Swap[][] = [];
  for (const [at, swap] of swaps.entries()) {
    const previous = swaps[at - 1];
    if (!previous || !follows(previous, swap)) stretches.push([]);
    stretches.at(-1)?.push(swap);
  }
  return stretches;
}

/** The last index from `start` on that passes. It looks only so far ahead, which keeps the time linear. */
function lastIndexFrom<T>(items: readonly T[], start: number, passes: (item: T) => boolean): number {
  let found = -1;
  for (let at = start; at < items.length && at < Math.max(start, found) + 50; at++)
    if (passes(items[at] as T)) found = at;
  return found;
}
