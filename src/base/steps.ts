/** Long text processing is written once, as a generator, and run either synchronously or with pauses for requests. */
import { yieldToRequests } from './scheduler.ts';

/** Characters to process between two pauses. Segmenting this many takes a few milliseconds. */
const CHARACTERS_PER_SLICE = 20_000;

/**
 * A computation that can be paused at each `yield`. It yields the number of characters processed since the last one.
 */
export type Steps<T> = Generator<number, T>;

/** Runs all steps without a pause, and returns the result. */
export function runSteps<T>(steps: Steps<T>): T {
  let step = steps.next();
  while (!step.done) step = steps.next();
  return step.value;
}

/** Runs all steps, yielding to requests after every 20,000 characters. A shorter text is processed without a pause. */
export async function runStepsWithPauses<T>(steps: Steps<T>, priority?: { background?: boolean }): Promise<T> {
  let characters = 0;
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    characters += step.value;
    if (characters < CHARACTERS_PER_SLICE) continue;
    characters = 0;
    await yieldToRequests(priority);
  }
}
