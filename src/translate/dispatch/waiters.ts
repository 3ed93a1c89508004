import type { TranslateOptions } from '../field.ts';

/** The callers that wait for one segment. They decide its priority, and whether it still has to be sent. */
export class Waiters {
  readonly #signals = new Set<AbortSignal | undefined>();
  readonly #onInteractive: (() => void)[] = [];
  #isInteractive = false;

  /** Whether any caller is not a `background` one. */
  get isInteractive(): boolean {
    return this.#isInteractive;
  }

  /** False once every caller has aborted. */
  get isWanted(): boolean {
    return [...this.#signals].some((signal) => !signal?.aborted);
  }

  join({ background, signal }: TranslateOptions): void {
    this.#signals.add(signal);
    if (background) return;
    this.#isInteractive = true;
    for (const action of this.#onInteractive.splice(0)) action();
  }

  /** Runs `action` when an interactive caller next joins. */
  onInteractive(action: () => void): void {
    this.#onInteractive.push(action);
  }
}
