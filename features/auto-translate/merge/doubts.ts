import { isDeepStrictEqual as isSame } from 'node:util';
import type { JsonValue } from 'dragoman-cms/feature';
import { childState, type FieldState, findInState, hasLocks, mapStates } from './state.ts';

/** An array's versions. `origins` and `moves` give the index in `base` of each item of the translation and of `source`. */
type PairedItems = {
  base: JsonValue[];
  source: JsonValue[];
  origins: number[];
  moves: number[];
  hasNewValues(index: number): boolean;
};

/**
 * Items that a person rewrote past recognition are assumed to have kept their order. That matters once the master
 * changes or removes one of them: if the person had also reordered them, the change reaches the wrong item. In that
 * case this marks all such items `uncertain` and withdraws their approval, so that status asks for a check.
 */
export function withRaisedDoubts(
  state: FieldState,
  { base, source, origins, moves, hasNewValues }: PairedItems,
): FieldState {
  const isDoubtful = (it: FieldState): boolean => findInState(it, ({ origin }) => origin?.doubt) !== undefined;
  if (!isDoubtful(state)) return state;
  const certain = new Set(origins.filter((_, index) => !isDoubtful(childState(state, index))));
  const successors = new Map(moves.map((origin, index) => [origin, source[index]]));
  // A locked text is not replaced. It goes stale, which shows a person its old and new source.
  const locked = new Set(
    origins.filter((origin, index) => hasLocks(childState(state, index)) && successors.has(origin)),
  );
  const isSafe = (item: JsonValue, index: number): boolean => {
    const successor = successors.get(index);
    return certain.has(index) || isSame(item, successor) || (locked.has(index) && !hasNewValues(index));
  };
  if (base.every(isSafe)) return state;
  return mapStates(state, (it) =>
    it.origin?.doubt ? { ...it, origin: { ...it.origin, doubt: 'uncertain', approved: undefined } } : it,
  );
}
