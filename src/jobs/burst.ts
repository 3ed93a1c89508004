const QUIET_MS = 20;
const LONGEST_HOLD_MS = 400;

/**
 * Holds jobs back during the first moments of a burst of saves. The saves are then answered sooner, and their jobs
 * merge, share commits and fill batches. A steady stream is held only once, at its start.
 */
export class Burst {
  #began = 0;
  #last = 0;
  #release: (() => void) | undefined;

  noteSave(): void {
    const now = performance.now();
    if (now - this.#last > 2 * QUIET_MS) this.#began = now;
    this.#last = now;
  }

  /** For when a caller is waiting for a job. */
  endHold(): void {
    this.#began = Number.NEGATIVE_INFINITY;
    this.#release?.();
  }

  async hold(): Promise<void> {
    const left = (): number => Math.min(this.#last + QUIET_MS, this.#began + LONGEST_HOLD_MS) - performance.now();
    do {
      if (left() > 0) await this.#pause(left());
      // A save that is being read or committed gets its turn, and the reply to the last one goes out.
      await new Promise(setImmediate);
    } while (left() > 0);
  }

  #pause(ms: number): Promise<void> {
    return new Promise((resolve) => {
      this.#release = resolve;
      setTimeout(resolve, ms);
    });
  }
}
