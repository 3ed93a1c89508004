import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { backoffMs } from '../../base/backoff.ts';
import { yieldToRequests } from '../../base/scheduler.ts';
import { ServiceError } from '../service-error.ts';
import { Untranslatable } from '../untranslatable.ts';
import { BatchLimits } from './batch-limits.ts';
import { callProvider, type ProviderCallOptions } from './call-provider.ts';
import { CharacterWindow } from './character-window.ts';
import { CircuitBreaker } from './circuit-breaker.ts';
import {
  charactersOf,
  isNonEmpty,
  type OutgoingSegment,
  type QueuedBatch,
  type QueuedSegment,
  SegmentQueue,
} from './queue.ts';

const DEFAULT_CONCURRENCY = 16;
/** How long a segment waits for others to fill its batch. */
const LINGER_MS = 2;
/** Requests to start before yielding to the event loop. An SDK takes a millisecond or two to build each one. */
const STARTS_PER_SLICE = 2;
/** Replies without a translation for a segment, after which it counts as untranslatable. */
const MAX_EMPTY_REPLIES = 3;
const RETRY_BACKOFF = { initialMs: 1000, maxMs: 120_000 };

export interface DispatchOptions extends ProviderCallOptions {
  concurrency?: number;
  requestsPerSecond?: number;
  charactersPerMinute?: number;
  batchSize?: number;
  batchCharacters?: number;
  /** How often to retry a `passing` fault, with back-off. The default is 0, because jobs retry by themselves. */
  retries?: number;
}

/**
 * Sends segments to one provider in batches. `send` puts a segment in the `SegmentQueue`; `#sendQueued` takes batches
 * from it as fast as the `CircuitBreaker` and the `CharacterWindow` allow; `#onReply` and `#onFailure` settle each
 * segment's promise or queue the segment again.
 */
export class Dispatcher {
  readonly #options: DispatchOptions;
  readonly #queue = new SegmentQueue();
  readonly #limits: BatchLimits;
  readonly #window: CharacterWindow;
  readonly #breaker: CircuitBreaker;
  readonly #inFlight = new Set<Promise<void>>();
  readonly #shutdown = new AbortController();
  /** Counts the steps towards getting past a rate limit: requests that succeeded, and batches that were made smaller. */
  #progress = 0;
  #timer: NodeJS.Timeout | undefined;
  #backgroundSend: Promise<void> | undefined;
  #closedError: ServiceError | undefined;

  constructor(options: DispatchOptions) {
    const { limits } = options.provider;
    const { concurrency = limits.concurrency ?? DEFAULT_CONCURRENCY, requestsPerSecond } = options;
    this.#options = options;
    this.#limits = new BatchLimits(limits, options.batchSize);
    this.#window = new CharacterWindow(options.charactersPerMinute);
    this.#breaker = new CircuitBreaker({ concurrency, requestsPerSecond });
    setMaxListeners(0, this.#shutdown.signal);
  }

  /**
   * Resolves to the provider's reply to one segment. Rejects with `Untranslatable` when the segment is the cause, for
   * example because no request could hold it, and with a `ServiceError` when the service is.
   */
  async send(segment: OutgoingSegment): Promise<string> {
    for (let attempt = 0, progress = this.#progress; ; attempt++) {
      try {
        return await this.#enqueue(segment);
      } catch (error) {
        const retries = this.#closedError || !segment.waiters.isWanted ? 0 : (this.#options.retries ?? 0);
        if (!(error instanceof ServiceError) || error.fault !== 'passing') throw error;
        // Waiting for one's turn under a rate limit uses up no retries, for as long as the work as a whole advances.
        if (error.overload && error.overload !== 'timeout' && progress < this.#progress) attempt = 0;
        progress = this.#progress;
        if (attempt >= retries) throw error;
        const retryAfterMs = (error.retryAt ?? 0) - Date.now();
        if (retryAfterMs > RETRY_BACKOFF.maxMs) throw error;
        const waitMs = Math.max(retryAfterMs + 1, backoffMs(attempt, RETRY_BACKOFF));
        await sleep(waitMs, undefined, { signal: this.#shutdown.signal }).catch(() => Promise.reject(error));
      }
    }
  }

  /** Rejects all queued and future segments, and resolves when the requests in flight have ended. */
  async drain(): Promise<void> {
    this.#closedError ??= new ServiceError('passing', `Service "${this.#options.name}" was changed or shut down`);
    this.#sendQueued();
    await Promise.all(this.#inFlight);
    this.abort();
  }

  /** Aborts the requests in flight and the waits between retries. */
  abort(): void {
    this.#shutdown.abort();
  }

  #enqueue(segment: OutgoingSegment): Promise<string> {
    return new Promise((resolve, reject) => {
      const { limits } = this.#options.provider;
      const { from, to, item, glossary, waiters } = segment;
      const textSize = limits.measure?.(item.text) ?? item.text.length;
      if (textSize > limits.size || item.text.length > (this.#options.charactersPerMinute ?? Number.POSITIVE_INFINITY))
        throw new Untranslatable('too-large', 'A word is larger than the service can take');
      const blocked = this.#closedError ?? this.#breaker.retryAfterError;
      if (blocked) throw blocked;
      const size = textSize + (limits.overhead?.(item, glossary) ?? 0);
      this.#queue.add({ from, to, item, glossary, waiters, size, emptyReplies: 0, resolve, reject });
      if (waiters.isInteractive) this.#timer ??= setTimeout(() => this.#yieldThenSend(), LINGER_MS);
      else this.#backgroundSend ??= this.#sendAfterBackgroundWork();
    });
  }

  /** Nobody waits for a background segment, so its batch can wait for all that the paused work is about to add. */
  async #sendAfterBackgroundWork(): Promise<void> {
    await sleep(LINGER_MS);
    await yieldToRequests({ background: true });
    this.#backgroundSend = undefined;
    this.#sendQueued();
  }

  /** Lets other scheduled work run first, which often adds segments to the batch. */
  async #yieldThenSend(): Promise<void> {
    await yieldToRequests();
    this.#sendQueued();
  }

  /** Starts requests until the queue is empty or a limit says to wait. */
  #sendQueued(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const blocked = this.#closedError ?? this.#breaker.retryAfterError;
    if (blocked) rejectAll(this.#queue.removeAll(), blocked);
    for (let starts = 0; !this.#queue.isEmpty; starts++) {
      if (starts === STARTS_PER_SLICE) return void this.#yieldThenSend();
      const delay = this.#breaker.delayMs(this.#inFlight.size);
      if (delay > 0) {
        // An infinite delay needs no timer: the next request to end calls this method again.
        if (Number.isFinite(delay)) this.#timer = setTimeout(() => this.#sendQueued(), Math.ceil(delay));
        return;
      }
      const { length, size } = this.#limits;
      const characters = this.#options.batchCharacters ?? Number.POSITIVE_INFINITY;
      const taken = this.#queue.takeBatch({ length, size, characters }, this.#window.room);
      if (taken.length === 0) {
        this.#timer = setTimeout(() => this.#sendQueued(), Math.ceil(this.#window.delayMs));
        return;
      }
      const batch = taken.filter(keepOrReject);
      if (isNonEmpty(batch)) this.#sendBatch(batch);
    }
  }

  #sendBatch(batch: QueuedBatch): void {
    this.#breaker.recordStart();
    const uncount = this.#window.add(charactersOf(batch));
    const request = callProvider(batch, this.#options, this.#shutdown.signal)
      .then((replies) => this.#onReply(batch, replies))
      .catch((error) => {
        if (error instanceof ServiceError && !error.tokens && error.overload !== 'timeout') uncount();
        this.#onFailure(batch, error);
      })
      .finally(() => {
        this.#inFlight.delete(request);
        this.#sendQueued();
      });
    this.#inFlight.add(request);
  }

  /** Resolves the segments that were translated, and queues the others again. */
  async #onReply(batch: QueuedBatch, replies: (string | undefined)[]): Promise<void> {
    this.#breaker.recordSuccess();
    this.#limits.recordSuccess(batch);
    this.#progress++;
    await yieldToRequests();
    // No pause within a reply: it has been paid for as a whole, so it must reach memory in one write.
    for (const [at, segment] of batch.entries()) {
      const reply = replies[at];
      if (reply?.trim()) {
        segment.resolve(reply);
      } else if (++segment.emptyReplies === MAX_EMPTY_REPLIES) {
        segment.reject(new Untranslatable('no-reply', `Service "${this.#options.name}" left a sentence untranslated`));
      } else if (segment.emptyReplies === MAX_EMPTY_REPLIES - 1) {
        // The last attempt goes alone, in case the rest of the batch made the model skip it.
        this.#queue.addBatch([segment]);
      } else {
        this.#queue.add(segment);
      }
    }
  }

  /** Rejects the segments that the error applies to: this batch, its language pair, or everything that is queued. */
  #onFailure(batch: QueuedBatch, error: unknown): void {
    if (!(error instanceof ServiceError)) {
      rejectAll(batch, error);
    } else if (error.fault === 'too-large' || error.fault === 'rejected') {
      // The service works; some segment of this batch is the cause.
      this.#breaker.recordSuccess();
      this.#bisect(batch, new Untranslatable(error.fault, error.message));
    } else if (error.fault === 'budget') {
      // A smaller batch may still fit. The budget is spent only when a single segment does not.
      if (batch.length > 1) this.#bisect(batch, error);
      else rejectAll([...batch, ...this.#queue.removeAll()], error);
    } else if (error.fault === 'language') {
      rejectAll([...batch, ...this.#queue.removeAll(batch[0])], error);
    } else {
      if (error.overload === 'timeout') this.#limits.recordTimeout(batch);
      if (error.overload === 'rate-limit' && this.#limits.recordRateLimit(batch)) this.#progress++;
      this.#breaker.recordFailure(error);
      rejectAll(this.#breaker.isOpen ? [...batch, ...this.#queue.removeAll()] : batch, error);
    }
  }

  /** Queues each half of a failed batch on its own, until a segment that causes `error` is alone and is rejected. */
  #bisect(batch: QueuedBatch, error: Error): void {
    if (batch.length === 1) {
      rejectAll(batch, error);
      return;
    }
    const middle = Math.ceil(batch.length / 2);
    this.#queue.addBatch(batch.slice(0, middle));
    this.#queue.addBatch(batch.slice(middle));
  }
}

function rejectAll(segments: readonly QueuedSegment[], error: unknown): void {
  for (const { reject } of segments) reject(error);
}

/** A filter that drops, and rejects, a segment whose callers have all aborted. */
function keepOrReject({ waiters, reject }: QueuedSegment): boolean {
  if (!waiters.isWanted) reject(new ServiceError('passing', 'The translation was called off'));
  return waiters.isWanted;
}
