import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { backoffMs } from '../../base/backoff.ts';
import { giveWay } from '../../base/turns.ts';
import { ServiceError } from '../service-error.ts';
import { Untranslatable } from '../untranslatable.ts';
import { Gate } from './gate.ts';
import { isLoad, type Load, type Parcel, Queue, type Waiting } from './queue.ts';
import { Overdue, type RequestOptions, request } from './request.ts';

const DEFAULT_CONCURRENCY = 16;
/** How long a text waits for others to share its batch. */
const LINGER_MS = 2;
/** An SDK takes a millisecond or two to make a request, and other work goes on after so many. */
const STARTS_A_PIECE = 4;
const MAX_UNANSWERED = 3;
const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 120_000;

export interface DispatchOptions extends RequestOptions {
  concurrency?: number;
  requestsPerSecond?: number;
  /** How often a passing fault is waited out before it is thrown. None by default, for callers that retry themselves. */
  retries?: number;
}

/** Gets texts to one provider and back: in full batches, side by side, and no faster than it can bear. */
export class Dispatcher {
  readonly #options: DispatchOptions;
  readonly #queue: Queue;
  readonly #gate: Gate;
  readonly #running = new Set<Promise<void>>();
  readonly #stop = new AbortController();
  #timer: NodeJS.Timeout | undefined;
  #closed: ServiceError | undefined;

  constructor(options: DispatchOptions) {
    const { limits } = options.provider;
    const { concurrency = limits.concurrency ?? DEFAULT_CONCURRENCY, requestsPerSecond } = options;
    this.#options = options;
    this.#queue = new Queue(limits);
    this.#gate = new Gate({ concurrency, requestsPerSecond });
    setMaxListeners(0, this.#stop.signal);
  }

  /** Rejects with `Untranslatable` when this text is at fault, as when no request could hold it. */
  async send(parcel: Parcel): Promise<string> {
    for (let attempt = 0; ; attempt++) {
      try {
        return await this.#enqueue(parcel);
      } catch (error) {
        const retries = this.#closed || !parcel.demand.wanted ? 0 : (this.#options.retries ?? 0);
        if (!(error instanceof ServiceError) || error.fault !== 'passing' || attempt >= retries) throw error;
        const asked = (error.retryAt ?? 0) - Date.now();
        if (asked > LONGEST_RETRY_MS) throw error;
        const pause = Math.max(asked + 1, backoffMs(attempt, { initialMs: FIRST_RETRY_MS, maxMs: LONGEST_RETRY_MS }));
        await sleep(pause, undefined, { signal: this.#stop.signal }).catch(() => Promise.reject(error));
      }
    }
  }

  /** Refuses whatever has not been sent, and resolves when the requests under way have ended. */
  async drain(): Promise<void> {
    this.#closed ??= new ServiceError('passing', `Service "${this.#options.name}" was changed or shut down`);
    this.#pump();
    await Promise.all(this.#running);
    this.abort();
  }

  /** Gives up the requests under way. */
  abort(): void {
    this.#stop.abort();
  }

  #enqueue(parcel: Parcel): Promise<string> {
    return new Promise((resolve, reject) => {
      const { limits } = this.#options.provider;
      const size = limits.measure?.(parcel.item.text) ?? parcel.item.text.length;
      if (size > limits.size) throw new Untranslatable('too-large', 'A word is larger than the service can take');
      const refusal = this.#closed ?? this.#gate.hold;
      if (refusal) throw refusal;
      const { from, to, item, glossary, demand } = parcel;
      this.#queue.add({ from, to, item, glossary, demand, size, unanswered: 0, resolve, reject });
      this.#timer ??= setTimeout(() => this.#pumpInTurn(), LINGER_MS);
    });
  }

  /** The work that is ahead in line is likely to bring more texts for the batch. */
  async #pumpInTurn(): Promise<void> {
    await giveWay();
    this.#pump();
  }

  #pump(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const refusal = this.#closed ?? this.#gate.hold;
    if (refusal) refuse(this.#queue.drain(), refusal);
    for (let starts = 0; !this.#queue.isEmpty; starts++) {
      if (starts === STARTS_A_PIECE) return void this.#pumpInTurn();
      const delay = this.#gate.delay(this.#running.size);
      if (delay > 0) {
        if (Number.isFinite(delay)) this.#timer = setTimeout(() => this.#pump(), Math.ceil(delay));
        return;
      }
      const load = this.#queue.take().filter(stillWanted);
      if (isLoad(load)) this.#start(load);
    }
  }

  #start(load: Load): void {
    this.#gate.started();
    const running = request(load, this.#options, this.#stop.signal)
      .then((texts) => this.#answered(load, texts))
      .catch((error) => this.#failed(load, error))
      .finally(() => {
        this.#running.delete(running);
        this.#pump();
      });
    this.#running.add(running);
  }

  async #answered(load: Load, texts: (string | undefined)[]): Promise<void> {
    this.#gate.answered();
    this.#queue.grow();
    await giveWay();
    for (const [at, text] of load.entries()) {
      const reply = texts[at];
      if (reply?.trim()) text.resolve(reply);
      else if (++text.unanswered === MAX_UNANSWERED) {
        text.reject(new Untranslatable('no-reply', `Service "${this.#options.name}" left a sentence untranslated`));
      } else if (text.unanswered === MAX_UNANSWERED - 1) this.#queue.addLoad([text]);
      else this.#queue.add(text);
    }
  }

  #failed(load: Load, error: unknown): void {
    if (!(error instanceof ServiceError)) {
      refuse(load, error);
    } else if (error.fault === 'too-large' || error.fault === 'rejected') {
      this.#gate.answered();
      this.#halve(load, new Untranslatable(error.fault, error.message));
    } else if (error.fault === 'budget') {
      // A budget is spent once not even one text fits.
      if (load.length > 1) this.#halve(load, error);
      else refuse([...load, ...this.#queue.drain()], error);
    } else if (error.fault === 'language') {
      refuse([...load, ...this.#queue.drain(load[0])], error);
    } else {
      if (error instanceof Overdue) this.#queue.shrink(load);
      this.#gate.failed(error);
      refuse(this.#gate.isDown ? [...load, ...this.#queue.drain()] : load, error);
    }
  }

  /** Narrows a fault down to the texts that cause it. */
  #halve(load: Load, error: Error): void {
    if (load.length === 1) {
      refuse(load, error);
      return;
    }
    const middle = Math.ceil(load.length / 2);
    this.#queue.addLoad(load.slice(0, middle));
    this.#queue.addLoad(load.slice(middle));
  }
}

function refuse(texts: readonly Waiting[], error: unknown): void {
  for (const { reject } of texts) reject(error);
}

function stillWanted({ demand, reject }: Waiting): boolean {
  if (!demand.wanted) reject(new ServiceError('passing', 'The translation was called off'));
  return demand.wanted;
}
