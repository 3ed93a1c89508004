import type { ProviderLimits } from '../providers/provider.ts';

/** The size below which a rate limit no longer shrinks batches. No service allows less than this in a minute. */
const MIN_SIZE = 500;
/** How long batches stay small after a rate limit, before they start to grow back. */
const HOLD_MS = 60_000;
/** With no success for this long, the sizes that were accepted prove nothing: the limit may have been lowered. */
const FORGET_MS = 300_000;

type Batch = readonly { size: number }[];

/** How large a batch may be now. It starts at the provider's limits, shrinks after failures and then grows back. */
export class BatchLimits {
  /** The most segments. */
  length: number;
  /** The largest total size, in the unit of `ProviderLimits.size`. */
  size: number;
  readonly #most: { length: number; size: number };
  #largestAccepted = 0;
  #lastSuccess = 0;
  #heldUntil = 0;

  constructor({ texts, size }: ProviderLimits, batchSize = texts) {
    this.#most = { length: Math.min(texts, batchSize), size };
    this.length = this.#most.length;
    this.size = size;
  }

  /** Raises the limits by a quarter. */
  recordSuccess(batch: Batch): void {
    this.#largestAccepted = Math.max(this.#largestAccepted, sizeOf(batch));
    this.#lastSuccess = Date.now();
    this.length = Math.min(this.#most.length, Math.ceil(this.length * 1.25));
    if (Date.now() >= this.#heldUntil) this.size = Math.min(this.#most.size, Math.ceil(this.size * 1.25));
  }

  /** Halves the length, or a slow model would get the same batch for ever. */
  recordTimeout(batch: Batch): void {
    this.length = Math.ceil(batch.length / 2);
  }

  /**
   * Halves the size, because a batch that is over a rate limit by itself would never pass. It stays at least as large
   * as a batch that did pass: for those, waiting is enough. Returns whether the next batches will be smaller.
   */
  recordRateLimit(batch: Batch): boolean {
    if (Date.now() - this.#lastSuccess > FORGET_MS) this.#largestAccepted = 0;
    const refused = sizeOf(batch);
    const size = Math.max(Math.ceil(refused / 2), this.#largestAccepted, MIN_SIZE);
    if (batch.length === 1 || size >= refused) return false;
    this.size = Math.min(this.size, size);
    this.#heldUntil = Date.now() + HOLD_MS;
    return true;
  }
}

function sizeOf(batch: Batch): number {
  return batch.reduce((sum, { size }) => sum + size, 0);
}
