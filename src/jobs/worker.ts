import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { DragomanError, hasCode, messageOf } from '../base/errors.ts';
import type { Logger } from '../base/log.ts';
import type { Store, Stored } from '../store/store.ts';
import { JOBS, type JobHandler, type JobOutcome, type JobRecord, type RunningJob } from './job.ts';
import { type JobLanes, Lanes } from './lanes.ts';
import { LEASE_MS, Lease } from './lease.ts';
import { type JobQueue, WAKE_JOB } from './queue.ts';
import { SaveDebouncer } from './save-debouncer.ts';

const POLL_MS = 200;
const PRUNE_MS = 60_000;
/** How long `stop` waits for aborted jobs to be requeued. */
const HAND_BACK_MS = 2000;
const CLAIM_PAGE = 32;
const RENEW_MS = LEASE_MS / 3;

type WorkerOptions = { store: Store; queue: JobQueue; handlers: Map<string, JobHandler>; log: Logger };

/** Claims due jobs and runs them. The queue's events wake it, and polling finds whatever they miss. */
export class Worker {
  readonly #options: WorkerOptions;
  readonly #lanes = new Lanes(() => this.#poll());
  readonly #debouncer = new SaveDebouncer();
  readonly #runs = new Map<Lease, { id: string; done: Promise<void> }>();
  #timers: NodeJS.Timeout[] = [];
  #claiming: Promise<void> | undefined;
  /**
   * Start-up recovery. It is retried before each claim until it succeeds, so that a server can start on a full disk.
   */
  #recover: (() => Promise<void>) | undefined;
  #pollAgain = false;
  /** True from a failure of the store until the next successful poll, so that an outage is logged once. */
  #isStalled = false;
  #isStopping = false;
  /** Until this reading of `performance.now`, jobs whose leases have expired are left to their holders. */
  #graceEnd = 0;
  /** Whether the last claim threw. The store was then away, so expired leases get a grace period. */
  #hasClaimFailed = false;

  constructor(options: WorkerOptions) {
    const wake: JobHandler = (job) => options.queue.resume(job.key);
    this.#options = { ...options, handlers: new Map([...options.handlers, [WAKE_JOB, wake]]) };
  }

  /** Starts polling. First it requeues the jobs of a crashed server, and resumes those that wait for `topics`. */
  start(topics: string[] = []): void {
    const { store, queue } = this.#options;
    this.#recover = async () => {
      if (store.exclusive) await queue.reclaim();
      for (const topic of topics) await queue.resume(topic);
    };
    queue.events.on('enqueued', () => {
      this.#debouncer.noteSave();
      this.#poll();
    });
    queue.events.on('left', this.#poll);
    queue.events.on('awaited', () => this.#debouncer.endHold());
    const renew = (): Promise<unknown> => Promise.all([...this.#runs.keys()].map((lease) => lease.renew()));
    this.#timers = [
      setInterval(this.#poll, POLL_MS),
      setInterval(() => this.#logFailure(renew()), RENEW_MS),
      setInterval(() => this.#logFailure(queue.prune()), PRUNE_MS),
    ];
    this.#poll();
  }

  /** Takes no new job, lets running ones end for `graceMs`, and hands the rest back to the queue. */
  async stop(graceMs: number): Promise<void> {
    this.#isStopping = true;
    this.#debouncer.endHold();
    const ended = Promise.resolve(this.#claiming).then(() =>
      Promise.all([...this.#runs.values()].map(({ done }) => done)),
    );
    await Promise.race([ended, sleep(graceMs, undefined, { ref: false })]);
    for (const lease of this.#runs.keys()) lease.abort();
    // If the store is unavailable the jobs cannot be requeued. They become due when their leases expire.
    await Promise.race([ended, sleep(HAND_BACK_MS, undefined, { ref: false })]);
    for (const timer of this.#timers) clearInterval(timer);
  }

  /** Starts a round of claiming. Calls during a round are merged into one further round. */
  readonly #poll = (): void => {
    this.#pollAgain = true;
    if (this.#claiming || this.#isStopping) return;
    this.#claiming = this.#logFailure(this.#claimDue()).then(() => {
      this.#claiming = undefined;
      if (this.#pollAgain && !this.#isStalled) setImmediate(this.#poll);
    });
  };

  async #claimDue(): Promise<void> {
    const { store } = this.#options;
    await this.#debouncer.hold();
    await this.#recover?.();
    this.#recover = undefined;
    this.#pollAgain = false;
    for (const priority of [0, 1]) {
      const started = await this.#claimPage(priority);
      if (!started.includes(true)) continue;
      this.#pollAgain ||= started.length === CLAIM_PAGE;
      // Other workers have skipped these jobs while they were reserved.
      if (started.includes(false)) store.signals?.send('left');
    }
    this.#markRecovered();
  }

  /** Claims the jobs of a priority that have been due longest. Resolves to whether each of them started. */
  async #claimPage(priority: number): Promise<boolean[]> {
    const { store } = this.#options;
    const start = performance.now();
    const filter = {
      priority,
      dueAt: { $lte: Date.now() },
      lane: { $nin: this.#lanes.fullLanes(priority) },
      ...((this.#hasClaimFailed || start < this.#graceEnd) && { state: { $ne: 'RUNNING' } }),
    };
    const query = { filter, sort: { dueAt: 1 }, limit: CLAIM_PAGE } as const;
    const claimAll = (due: Stored<JobRecord>[]): Promise<boolean[]> => this.#claimAll(due);
    const hadFailed = this.#hasClaimFailed;
    this.#hasClaimFailed = true;
    const started = await (store.reserve?.(JOBS, query, claimAll) ?? store.query(JOBS, query).then(claimAll));
    this.#hasClaimFailed = false;
    // While the store was away, as during an election, no worker could renew its leases. Give them time to.
    if (hadFailed || performance.now() - start > RENEW_MS) this.#graceEnd = performance.now() + 2 * RENEW_MS;
    return started;
  }

  /** Resolves to whether each job started. If a claim fails, it throws once all of them have ended. */
  async #claimAll(due: Stored<JobRecord>[]): Promise<boolean[]> {
    return (await Promise.allSettled(due.map((job) => this.#claim(job)))).map((claim) => {
      if (claim.status === 'rejected') throw claim.reason;
      return claim.value;
    });
  }

  /** Starts the job if its lane has room and its lease can be acquired. Resolves to whether it started. */
  async #claim(job: Stored<JobRecord>): Promise<boolean> {
    const earlier = [...this.#runs].filter(([, { id }]) => id === job.id).map(([lease]) => lease);
    // The lease expired while the job is still running here: let it continue and renew.
    if (earlier.some(({ run }) => run === job.data.run)) return false;
    const lanes = this.#lanes.admit(job.data);
    if (!lanes) return false;
    const lease = new Lease(this.#options.store, job);
    try {
      if (!(await lease.acquire())) return false;
      for (const replaced of earlier) replaced.abort();
      this.#runs.set(lease, { id: job.id, done: this.#logFailure(this.#run(job.data, lease, lanes)) });
      return true;
    } finally {
      if (!this.#runs.has(lease)) lanes.release();
    }
  }

  async #run(record: JobRecord, lease: Lease, lanes: JobLanes): Promise<void> {
    const { _doc, key, payload, attempts } = record;
    const { enterLane, inLane } = lanes;
    const job = { key, payload, attempts, background: record.priority > 0, signal: lease.signal, enterLane, inLane };
    try {
      const outcome = await this.#attempt(record, { ...job, fence: (transaction) => lease.fence(transaction) });
      await lease.release(outcome, lanes.next);
    } finally {
      lanes.release();
      this.#runs.delete(lease);
      this.#options.queue.announce(_doc);
      this.#poll();
    }
  }

  /** Calls the job's handler, and turns an abort or an exception into an outcome. */
  async #attempt({ _doc, type }: JobRecord, job: RunningJob): Promise<JobOutcome | undefined> {
    if (this.#isStopping) return { next: 'continue' };
    const handler = this.#options.handlers.get(type);
    if (!handler) return { next: 'retry', error: `No feature on this server handles "${type}" jobs` };
    try {
      const aborted = once(job.signal, 'abort').then((): JobOutcome => ({ next: 'continue' }));
      return (await Promise.race([aborted, handler(job)])) ?? undefined;
    } catch (error) {
      if (job.signal.aborted) return { next: 'continue' };
      if (hasCode(error, 'unavailable')) this.#markStalled(error);
      else this.#options.log.error({ job: _doc, type, err: error }, 'A job failed and will be tried again');
      return { next: 'retry', error: error instanceof DragomanError ? error.message : 'Internal error; see the log' };
    }
  }

  /** Awaits `work` and logs its failure. An outage of the store must not crash the process: the jobs outlast it. */
  async #logFailure(work: Promise<unknown>): Promise<void> {
    await work.catch((error) => this.#markStalled(error));
  }

  #markStalled(error: unknown): void {
    if (!this.#isStalled) this.#options.log.error({ cause: messageOf(error) }, 'Background work is held up');
    this.#isStalled = true;
  }

  #markRecovered(): void {
    if (this.#isStalled) this.#options.log.info({}, 'Background work goes on');
    this.#isStalled = false;
  }
}
