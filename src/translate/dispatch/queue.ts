import type { Batch, BatchItem } from '../providers/provider.ts';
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
  /** Its size with its hints, in the unit of `ProviderLimits.size`. */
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
  readonly #interactive: PriorityLevel = { fixedBatches: [], byPair: new Map() };
  readonly #background: PriorityLevel = { fixedBatches: [], byPair: new Map() };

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

  /** Takes the next batch, as full as `limits` allow. Empty when the next segment has more characters than `room`. */
  takeBatch(limits: { length: number; size: number; characters: number }, room: number): QueuedSegment[] {
    const { fixedBatches, byPair } = hasSegments(this.#interactive) ? this.#interactive : this.#background;
    const [[fixed], [first]] = [fixedBatches, byPair];
    if (fixed) return charactersOf(fixed) > room ? [] : (fixedBatches.shift() ?? []);
    if (!first) return [];
    const [pair, segments] = first;
    const batch: QueuedSegment[] = [];
    let [size, characters] = [0, 0];
    for (const segment of segments) {
      size += segment.size;
      characters += segment.item.text.length;
      const isFull = batch.length >= limits.length || size > limits.size || characters > limits.characters;
      if (characters > room || (batch.length > 0 && isFull)) break;
      batch.push(segment);
      segments.delete(segment);
    }
    if (batch.length === 0) return batch;
    byPair.delete(pair);
    if (segments.size > 0) byPair.set(pair, segments);
    return batch;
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

export function charactersOf(batch: readonly OutgoingSegment[]): number {
  return batch.reduce((sum, { item }) => sum + item.text.length, 0);
}

function hasSegments({ fixedBatches, byPair }: PriorityLevel): boolean {
  return fixedBatches.length > 0 || byPair.size > 0;
}

function pairKey({ from, to }: OutgoingSegment): string {
  return `${from} ${to}`;
}
