/** Long work that is written once, and run either with pauses or without. */
import { giveWay } from './turns.ts';

/** Cutting so many characters into sentences takes a few milliseconds. */
const CHARACTERS_A_PIECE = 20_000;

/** Each step yields how many characters it has dealt with. Other work may run between two steps. */
export type Steps<T> = Generator<number, T>;

export function atOnce<T>(steps: Steps<T>): T {
  let step = steps.next();
  while (!step.done) step = steps.next();
  return step.value;
}

/** Gives way between pieces. Work on a short text is one piece, and ends in this turn of the event loop. */
export async function inPieces<T>(steps: Steps<T>, priority?: { background?: boolean }): Promise<T> {
  let characters = 0;
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    characters += step.value;
    if (characters < CHARACTERS_A_PIECE) continue;
    characters = 0;
    await giveWay(priority);
  }
}
