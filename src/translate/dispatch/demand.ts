import type { TranslateOptions } from '../field.ts';

/** The callers that wait for one sentence. They decide how soon it is sent, and whether it still needs to be. */
export class Demand {
  readonly #signals = new Set<AbortSignal | undefined>();
  readonly #whenUrgent: (() => void)[] = [];
  #urgent = false;

  get urgent(): boolean {
    return this.#urgent;
  }

  get wanted(): boolean {
    return [...this.#signals].some((signal) => !signal?.aborted);
  }

  join({ background, signal }: TranslateOptions): void {
    this.#signals.add(signal);
    if (background) return;
    this.#urgent = true;
    for (const action of this.#whenUrgent.splice(0)) action();
  }

  /** Runs `action` when an interactive caller next joins. */
  whenUrgent(action: () => void): void {
    this.#whenUrgent.push(action);
  }
}
