import { diffArrays } from 'diff';

/** One side's change: `items` take the place of the base's from `from` up to `to`. */
type Hunk<T> = { from: number; to: number; items: T[]; isMine: boolean };

/** Beyond this many added and removed items, a comparison is given up. */
const MAX_EDIT_LENGTH = 1000;

/**
 * A three-way merge of lists, such as the paragraphs of a text. `resolve` gives the items for each stretch that both
 * changed. What both added in one place is all kept, theirs first. Returns `undefined` if the lists are too different,
 * or if one side moved an item that the other changed, which could leave it in two places.
 */
export function mergeSequence<T>(
  base: T[],
  mine: T[],
  theirs: T[],
  resolve: (base: T[], mine: T[], theirs: T[]) => T[],
): T[] | undefined {
  const [own, other] = [hunksOf(base, mine, true), hunksOf(base, theirs, false)];
  if (!own || !other || movesChangedItem(base, own, other) || movesChangedItem(base, other, own)) return undefined;
  const hunks = [...other, ...own].sort((a, b) => a.from - b.from || a.to - b.to);
  const merged: T[] = [];
  let done = 0;
  for (let first = hunks.shift(); first; first = hunks.shift()) {
    const group = [first];
    let { from, to } = first;
    for (let next = hunks[0]; next && (next.from < to || next.to === from); next = hunks[0]) {
      group.push(...hunks.splice(0, 1));
      to = Math.max(to, next.to);
    }
    const version = (isMine: boolean): T[] =>
      group
        .filter((hunk) => hunk.isMine === isMine)
        .reduceRight((all, it) => all.toSpliced(it.from - from, it.to - it.from, ...it.items), base.slice(from, to));
    const [a, b] = [version(true), version(false)];
    merged.push(...base.slice(done, from));
    if (group.length === 1) merged.push(...first.items);
    else if (keyOf(a) === keyOf(b)) merged.push(...a);
    else if (from === to) merged.push(...(includes(a, b) ? a : includes(b, a) ? b : [...b, ...a]));
    else merged.push(...resolve(base.slice(from, to), a, b));
    done = to;
  }
  return [...merged, ...base.slice(done)];
}

function keyOf(item: unknown): string {
  return JSON.stringify(item);
}

function includes<T>(list: T[], part: T[]): boolean {
  return part.every((item) => list.some((it) => keyOf(it) === keyOf(item)));
}

function hunksOf<T>(base: T[], changed: T[], isMine: boolean): Hunk<T>[] | undefined {
  const parts = diffArrays(base.map(keyOf), changed.map(keyOf), { maxEditLength: MAX_EDIT_LENGTH });
  if (!parts) return undefined;
  const hunks: Hunk<T>[] = [];
  let [at, read] = [0, 0];
  for (const { added, removed, count } of parts) {
    if (added || removed) {
      if (hunks.at(-1)?.to !== at) hunks.push({ from: at, to: at, items: [], isMine });
      const hunk = hunks.at(-1) as Hunk<T>;
      if (added) hunk.items.push(...changed.slice(read, read + count));
      else hunk.to += count;
    }
    if (!added) at += count;
    if (!removed) read += count;
  }
  // Neighbours that were each edited are separate changes, so a conflict in one leaves the others alone.
  return hunks.flatMap((hunk) =>
    hunk.items.length === hunk.to - hunk.from
      ? hunk.items.map((item, index) => ({ from: hunk.from + index, to: hunk.from + index + 1, items: [item], isMine }))
      : hunk,
  );
}

function movesChangedItem<T>(base: T[], hunks: Hunk<T>[], others: Hunk<T>[]): boolean {
  const added = new Set(hunks.flatMap(({ items }) => items.map(keyOf)));
  const covers = (all: Hunk<T>[], at: number): boolean => all.some(({ from, to }) => from <= at && at < to);
  return base.some((item, at) => covers(hunks, at) && covers(others, at) && added.has(keyOf(item)));
}
