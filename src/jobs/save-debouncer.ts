import { yieldToRequests } from '../base/scheduler.ts';

/** Jobs may start once no save has arrived for this long. */
const QUIET_MS = 20;
const MAX_HOLD_MS = 400;
/** After what may be a lone save, jobs wait only for as long as a script takes to send its next one. */
const FIRST_QUIET_MS = 4;
/** One commit announces each of its jobs, all within this time. */
const ONE_COMMIT_MS = 1;

/**
 * Debounces the start of jobs during a burst of saves: they wait until the saves pause for 20 ms, or until the burst is
 * 400 ms old. The saves are answered sooner, and their jobs merge, share commits and fill batches. A steady stream of
 * saves delays jobs only once, at its start, and a lone save delays them by 4 ms.
 */
export class SaveDebouncer {
  #burstStartedAt = 0;
  #lastSaveAt = 0;
  #release: (() => void) | undefined;

  noteSave(): void {
    const now = performance.now();
    if (now - this.#lastSaveAt > 2 * QUIET_MS) this.#burstStartedAt = now;
    this.#lastSaveAt = now;
  }

  /** Ends the delay for the current burst, because a client is waiting for a job or the worker is stopping. */
  endHold(): void {
    this.#burstStartedAt = Number.NEGATIVE_INFINITY;
    this.#release?.();
  }

  /** Resolves when jobs may start. */
  async hold(): Promise<void> {
    const left = (): number => {
      const quiet = this.#lastSaveAt - this.#burstStartedAt < ONE_COMMIT_MS ? FIRST_QUIET_MS : QUIET_MS;
      return Math.min(this.#lastSaveAt + quiet, this.#burstStartedAt + MAX_HOLD_MS) - performance.now();
    };
    do {
      if (left() > 0) await this.#pause(left());
      // Let a save that is in progress continue, and the reply to the last one be sent.
      await yieldToRequests();
    } while (left() > 0);
  }

  #pause(ms: number): Promise<void> {
    return new Promise((resolve) => {
      this.#release = resolve;
      setTimeout(resolve, ms);
    });
  }
}
