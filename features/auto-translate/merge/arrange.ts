/** One item of a merged array: its index in the master and in the translation, each -1 where it has none. */
type Slot = { source: number; value: number };

type Arrays = {
  /** For each item of the translation, its index in the master as last seen; -1 for one that a person added. */
  origins: readonly number[];
  /** For each item of the master, its index in the master as last seen; -1 for a new one. */
  moves: readonly number[];
  /** Undo what a person has added, removed or moved, except for items of their own that are locked. */
  reset: boolean;
  isLocked(index: number): boolean;
};

/** Orders a merged array. What a person added or removed stays so, and their order holds until the master's changes. */
export function arrange({ origins, moves, reset, isLocked }: Arrays): Slot[] {
  const valueOfOrigin = new Map(origins.map((origin, value) => [origin, value]));
  const fromMaster = moves
    .map((origin, source) => ({ source, value: origin < 0 ? -1 : (valueOfOrigin.get(origin) ?? -1) }))
    .filter(({ source, value }) => reset || value >= 0 || moves[source] === -1);
  const slotOfValue = new Map(fromMaster.map((slot) => [slot.value, slot]));
  const fromTranslation = origins.flatMap((origin, value) => {
    if (origin >= 0) return slotOfValue.get(value) ?? [];
    return reset && !isLocked(value) ? [] : { source: -1, value };
  });
  const survivors = moves.filter((origin) => origin >= 0);
  const isReordered = survivors.some((origin, index) => origin < (survivors[index - 1] ?? -1));
  return reset || isReordered ? weave(fromMaster, fromTranslation) : weave(fromTranslation, fromMaster);
}

/** All of `leading` in its order, with each slot that only `other` has after the one that it follows there. */
function weave(leading: Slot[], other: Slot[]): Slot[] {
  const first: Slot[] = [];
  const followers = new Map(leading.map((slot): [Slot, Slot[]] => [slot, []]));
  let run = first;
  for (const slot of other) {
    if (!followers.has(slot)) run.push(slot);
    run = followers.get(slot) ?? run;
  }
  return [...first, ...leading.flatMap((slot) => [slot, ...(followers.get(slot) ?? [])])];
}
