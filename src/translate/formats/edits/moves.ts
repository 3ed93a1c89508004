/** For each of the old wordings, its place among the current ones. Repeats are taken in order. */
export function findMoves(old: readonly string[], current: readonly string[]): (number | undefined)[] {
  const places = new Map<string, number[]>(current.map((wording) => [wording, []]));
  for (const [at, wording] of [...current.entries()].reverse()) places.get(wording)?.push(at);
  const taken = new Set<number>();
  let next = 0;
  return old.map((wording) => {
    const candidates = places.get(wording) ?? [];
    while (taken.has(candidates.at(-1) ?? -1)) candidates.pop();
    const at = current[next] === wording && !taken.has(next) ? next : candidates.pop();
    if (at !== undefined) taken.add(at);
    next = (at ?? next) + 1;
    return at;
  });
}

/** A changed block was most likely replaced by the new one in its place. */
export function guessPlaces(moves: readonly (number | undefined)[]): (number | undefined)[] {
  const taken = new Set(moves);
  let next = 0;
  return moves.map((to) => {
    const at = to ?? (taken.has(next) ? undefined : next);
    next = at === undefined ? next : at + 1;
    return at;
  });
}
