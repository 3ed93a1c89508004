import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { DragomanError, hasCode, messageOf } from '../base/errors.ts';
import type { Logger } from '../base/log.ts';
import type { Store, Stored } from '../store/store.ts';
import { Burst } from './burst.ts';
import { JOBS, type JobHandler, type JobOutcome, type JobRecord, type RunningJob } from './job.ts';
import { Lanes, type Seat } from './lanes.ts';
import { LEASE_MS, Lease } from './lease.ts';
import { type JobQueue, WAKE_JOB } from './queue.ts';

const POLL_MS = 200;
const PRUNE_MS = 60_000;
const HAND_BACK_MS = 2000;
const CLAIM_PAGE = 32;

type WorkerOptions = { store: Store; queue: JobQueue; handlers: Map<string, JobHandler>; log: Logger };

/** Claims due jobs and runs them. Work enqueued on this server starts at once; polling finds the rest. */
export class Worker {
  readonly #options: WorkerOptions;
  readonly #lanes = new Lanes();
  readonly #burst = new Burst();
  readonly #runs = new Map<Lease, { id: string; done: Promise<void> }>();
  #timers: NodeJS.Timeout[] = [];
  #claiming: Promise<void> | undefined;
  /** Kept until it has succeeded, so that a server can start on a full disk. */
  #recover: (() => Promise<void>) | undefined;
  #lookAgain = false;
  #isHeldUp = false;
  #isStopping = false;

  constructor(options: WorkerOptions) {
    const wake: JobHandler = (job) => options.queue.resume(job.key);
    this.#options = { ...options, handlers: new Map([...options.handlers, [WAKE_JOB, wake]]) };
  }

  /** First takes back the jobs of a server that died, and resumes those that wait for `topics`. */
  start(topics: string[] = []): void {
    const { store, queue } = this.#options;
    this.#recover = async () => {
      if (store.exclusive) await queue.reclaim();
      for (const topic of topics) await queue.resume(topic);
    };
    queue.events.on('enqueued', () => {
      this.#burst.noteSave();
      this.#look();
    });
    queue.events.on('awaited', () => this.#burst.endHold());
    const renew = (): Promise<unknown> => Promise.all([...this.#runs.keys()].map((lease) => lease.renew()));
    this.#timers = [
      setInterval(this.#look, POLL_MS),
      setInterval(() => this.#guard(renew()), LEASE_MS / 3),
      setInterval(() => this.#guard(queue.prune()), PRUNE_MS),
    ];
    this.#look();
  }

  /** Takes no new job, lets running ones end for `graceMs`, and hands the rest back to the queue. */
  async stop(graceMs: number): Promise<void> {
    this.#isStopping = true;
    this.#burst.endHold();
    const ended = Promise.resolve(this.#claiming).then(() =>
      Promise.all([...this.#runs.values()].map(({ done }) => done)),
    );
    await Promise.race([ended, sleep(graceMs, undefined, { ref: false })]);
    for (const lease of this.#runs.keys()) lease.abort();
    // What cannot be handed back, because the store is away, is free again when its lease ends.
    await Promise.race([ended, sleep(HAND_BACK_MS, undefined, { ref: false })]);
    for (const timer of this.#timers) clearInterval(timer);
  }

  readonly #look = (): void => {
    this.#lookAgain = true;
    if (this.#claiming || this.#isStopping) return;
    this.#claiming = this.#guard(this.#claimDue()).then(() => {
      this.#claiming = undefined;
      if (this.#lookAgain && !this.#isHeldUp) setImmediate(this.#look);
    });
  };

  async #claimDue(): Promise<void> {
    await this.#burst.hold();
    await this.#recover?.();
    this.#recover = undefined;
    this.#lookAgain = false;
    for (const priority of [0, 1]) {
      const filter = { priority, dueAt: { $lte: Date.now() }, lane: { $nin: this.#lanes.full(priority) } };
      const due = await this.#options.store.query(JOBS, { filter, sort: { dueAt: 1 }, limit: CLAIM_PAGE });
      const claims = await Promise.allSettled(due.map((job) => this.#claim(job)));
      for (const claim of claims) if (claim.status === 'rejected') throw claim.reason;
      this.#lookAgain ||=
        due.length === CLAIM_PAGE && claims.some((claim) => claim.status === 'fulfilled' && claim.value);
    }
    this.#goOn();
  }

  async #claim(job: Stored<JobRecord>): Promise<boolean> {
    const earlier = [...this.#runs].filter(([, { id }]) => id === job.id).map(([lease]) => lease);
    if (earlier.some(({ run }) => run === job.data.run)) return false;
    const seat = this.#lanes.enter(job.data);
    if (!seat) return false;
    const lease = new Lease(this.#options.store, job);
    try {
      if (!(await lease.take())) return false;
      for (const replaced of earlier) replaced.abort();
      this.#runs.set(lease, { id: job.id, done: this.#guard(this.#run(job.data, lease, seat)) });
      return true;
    } finally {
      if (!this.#runs.has(lease)) seat.leave();
    }
  }

  async #run(record: JobRecord, lease: Lease, seat: Seat): Promise<void> {
    const { _doc, key, payload, attempts } = record;
    let { lane } = record;
    const enterLane = (name: string): boolean => {
      lane = name;
      this.#look();
      return seat.moveTo(name);
    };
    const job = { key, payload, attempts, background: record.priority > 0, signal: lease.signal, enterLane };
    try {
      const outcome = await this.#attempt(record, { ...job, fence: (transaction) => lease.fence(transaction) });
      await lease.end(outcome, lane);
    } finally {
      seat.leave();
      this.#runs.delete(lease);
      this.#options.queue.events.emit(_doc);
      this.#look();
    }
  }

  async #attempt({ _doc, type }: JobRecord, job: RunningJob): Promise<JobOutcome | undefined> {
    if (this.#isStopping) return { next: 'continue' };
    const handler = this.#options.handlers.get(type);
    if (!handler) return { next: 'retry', error: `No feature on this server handles "${type}" jobs` };
    try {
      const aborted = once(job.signal, 'abort').then((): JobOutcome => ({ next: 'continue' }));
      return (await Promise.race([aborted, handler(job)])) ?? undefined;
    } catch (error) {
      if (job.signal.aborted) return { next: 'continue' };
      if (hasCode(error, 'unavailable')) this.#holdUp(error);
      else this.#options.log.error({ job: _doc, type, err: error }, 'A job failed and will be tried again');
      return { next: 'retry', error: error instanceof DragomanError ? error.message : 'Internal error; see the log' };
    }
  }

  /** A store that is away must not end the process, nor fill the log: its jobs are still there when it is back. */
  async #guard(work: Promise<unknown>): Promise<void> {
    await work.catch((error) => this.#holdUp(error));
  }

  #holdUp(error: unknown): void {
    if (!this.#isHeldUp) this.#options.log.error({ cause: messageOf(error) }, 'Background work is held up');
    this.#isHeldUp = true;
  }

  #goOn(): void {
    if (this.#isHeldUp) this.#options.log.info({}, 'Background work goes on');
    this.#isHeldUp = false;
  }
}
