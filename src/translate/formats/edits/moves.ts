import { type Block, wordingOf } from './outline.ts';

/** For each old block, where the new source has the same wording. Repeats are taken in order. */
export function findMoves(old: readonly Block[], current: readonly Block[]): (number | undefined)[] {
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
export function guessPlaces(moves: readonly (number | undefined)[]): (number | undefined)[] {
  const taken = new Set(moves);
  let next = 0;
  return moves.map((to) => {
    const at = to ?? (taken.has(next) ? undefined : next);
    next = at === undefined ? next : at + 1;
    return at;
  });
}
