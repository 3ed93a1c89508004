import type { Batch, BatchItem, ProviderLimits } from '../providers/provider.ts';
import type { Waiters } from './waiters.ts';

/** A segment, or part of one, encoded in the provider's markup and ready to send. */
export interface OutgoingSegment {
  from: string;
  to: string;
  item: BatchItem;
  glossary: Batch['glossary'];
  waiters: Waiters;
}

/** An outgoing segment with the promise that its sender awaits. */
export interface QueuedSegment extends OutgoingSegment {
  /** Its size in the unit of `ProviderLimits.size`. */
  size: number;
  /** How many replies have come back without a translation for it. */
  emptyReplies: number;
  resolve(reply: string): void;
  reject(error: unknown): void;
}

/** The segments of one provider request. They all have the same language pair. */
export type QueuedBatch = [QueuedSegment, ...QueuedSegment[]];

/**
 * The segments of one priority. `fixedBatches` are sent first, exactly as they were added. The other segments wait in
 * `byPair`, in order of arrival, until they are taken into a batch.
 */
type PriorityLevel = { fixedBatches: QueuedBatch[]; byPair: Map<string, Set<QueuedSegment>> };

/**
 * Segments that wait for one provider. Interactive ones go before background ones, and language pairs are served
 * round-robin.
 */
export class SegmentQueue {
  readonly #limits: ProviderLimits;
  readonly #interactive: PriorityLevel = { fixedBatches: [], byPair: new Map() };
  readonly #background: PriorityLevel = { fixedBatches: [], byPair: new Map() };
  #maxBatchLength: number;

  constructor(limits: ProviderLimits) {
    this.#limits = limits;
    this.#maxBatchLength = limits.texts;
  }

  get isEmpty(): boolean {
    return !hasSegments(this.#interactive) && !hasSegments(this.#background);
  }

  add(segment: QueuedSegment): void {
    const { byPair } = segment.waiters.isInteractive ? this.#interactive : this.#background;
    const pair = pairKey(segment);
    byPair.set(pair, (byPair.get(pair) ?? new Set()).add(segment));
    if (!segment.waiters.isInteractive) segment.waiters.onInteractive(() => this.#promote(segment));
  }

  /** Queues segments that must be sent as one batch with no others, to isolate the one that a service fails on. */
  addBatch(segments: QueuedSegment[]): void {
    const { fixedBatches } = segments.some(({ waiters }) => waiters.isInteractive)
      ? this.#interactive
      : this.#background;
    if (isNonEmpty(segments)) fixedBatches.push(segments);
  }

  /** Takes the next batch, as full as the provider's limits allow. */
  takeBatch(): QueuedSegment[] {
    const { fixedBatches, byPair } = hasSegments(this.#interactive) ? this.#interactive : this.#background;
    const [first] = byPair;
    if (fixedBatches.length > 0 || !first) return fixedBatches.shift() ?? [];
    const [pair, segments] = first;
    const batch: QueuedSegment[] = [];
    let size = 0;
    for (const segment of segments) {
      size += segment.size;
      if (batch.length > 0 && (batch.length >= this.#maxBatchLength || size > this.#limits.size)) break;
      batch.push(segment);
      segments.delete(segment);
    }
    byPair.delete(pair);
    if (segments.size > 0) byPair.set(pair, segments);
    return batch;
  }

  /** Limits batches to half the length of one that timed out, or a slow model would get the same batch for ever. */
  shrinkBatches(timedOut: QueuedBatch): void {
    this.#maxBatchLength = Math.ceil(timedOut.length / 2);
  }

  /** Raises the batch length by a quarter, up to the provider's limit. Call it after each successful request. */
  growBatches(): void {
    this.#maxBatchLength = Math.min(this.#limits.texts, Math.ceil(this.#maxBatchLength * 1.25));
  }

  /** Removes and returns all segments, or only those with the language pair of `samePairAs`. */
  removeAll(samePairAs?: OutgoingSegment): QueuedSegment[] {
    const matches = (pair: string): boolean => !samePairAs || pair === pairKey(samePairAs);
    return [this.#interactive, this.#background].flatMap((level) => {
      const fixedBatches = level.fixedBatches.filter(([segment]) => matches(pairKey(segment)));
      const byPair = [...level.byPair].filter(([pair]) => matches(pair));
      level.fixedBatches = level.fixedBatches.filter(([segment]) => !matches(pairKey(segment)));
      for (const [pair] of byPair) level.byPair.delete(pair);
      return [...fixedBatches.flat(), ...byPair.flatMap(([, segments]) => [...segments])];
    });
  }

  /** Moves a background segment to the interactive level, if it still waits in `byPair`. */
  #promote(segment: QueuedSegment): void {
    const segments = this.#background.byPair.get(pairKey(segment));
    if (!segments?.delete(segment)) return;
    if (segments.size === 0) this.#background.byPair.delete(pairKey(segment));
    this.add(segment);
  }
}

export function isNonEmpty(segments: QueuedSegment[]): segments is QueuedBatch {
  return segments.length > 0;
}

function hasSegments({ fixedBatches, byPair }: PriorityLevel): boolean {
  return fixedBatches.length > 0 || byPair.size > 0;
}

function pairKey({ from, to }: OutgoingSegment): string {
  return `${from} ${to}`;
}
