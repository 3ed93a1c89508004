import { backoffMs } from '../base/backoff.ts';
import { newId } from '../base/ids.ts';
import type { Store, Stored } from '../store/store.ts';
import { type Transaction, transact, tryCommit } from '../store/transaction.ts';
import { JOBS, type JobOutcome, type JobRecord, LAST_WAKE_UP, WAKE_UPS } from './job.ts';

export const LEASE_MS = 9000;
const RETRY_BACKOFF = { initialMs: 1000, maxMs: 60_000, jitter: [0.75, 1.25] } as const;

/** One run's hold on a job. Every write under it checks that the job still names this run. */
export class Lease {
  readonly run = newId();
  readonly #store: Store;
  readonly #job: Stored<JobRecord>;
  readonly #abort = new AbortController();
  #lastWakeUp: string | undefined;

  constructor(store: Store, job: Stored<JobRecord>) {
    this.#store = store;
    this.#job = job;
  }

  get signal(): AbortSignal {
    return this.#abort.signal;
  }

  /** False when another worker took the job first. */
  async take(): Promise<boolean> {
    const { id, revision, data: job } = this.#job;
    this.#lastWakeUp = (await this.#store.get(WAKE_UPS, LAST_WAKE_UP))?.revision;
    const data = { ...job, state: 'RUNNING', run: this.run, dueAt: Date.now() + LEASE_MS, waitingFor: undefined };
    return tryCommit(this.#store, [{ op: 'put', collection: JOBS, id, expect: revision, data }]);
  }

  abort(): void {
    this.#abort.abort();
  }

  async fence(transaction: Transaction): Promise<void> {
    // Read past the transaction, in which the job may have enqueued itself.
    const stored = await this.#store.get(JOBS, this.#job.id);
    if (stored?.data.run === this.run) transaction.dependOn(JOBS, stored);
    else this.abort();
    this.signal.throwIfAborted();
  }

  renew(): Promise<void> {
    return transact(this.#store, async (transaction) => {
      const job = await this.#held(transaction);
      if (job) transaction.put(JOBS, job._doc, { ...job, dueAt: Date.now() + LEASE_MS });
    });
  }

  /** Records how the run ended, unless the job has been replaced or taken over. */
  end(outcome: JobOutcome | undefined, lane: string): Promise<void> {
    return transact(this.#store, async (transaction) => {
      const job = await this.#held(transaction);
      if (!job) return;
      const missedWakeUp =
        outcome?.next !== 'continue' && outcome?.waitingFor && (await this.#wokenMeanwhile(transaction));
      const { run: _run, dueAt: _dueAt, ...rest } = job;
      transaction.put(JOBS, job._doc, {
        ...rest,
        lane,
        ...schedule(job, missedWakeUp ? { next: 'continue' } : outcome),
      });
    });
  }

  async #held(transaction: Transaction): Promise<JobRecord | undefined> {
    const job = await transaction.get(JOBS, this.#job.id);
    if (job?.run === this.run) return job;
    this.abort();
    return undefined;
  }

  /** The first read makes the commit fail if a wake-up comes after the second. */
  async #wokenMeanwhile(transaction: Transaction): Promise<boolean> {
    await transaction.get(WAKE_UPS, LAST_WAKE_UP);
    return (await this.#store.get(WAKE_UPS, LAST_WAKE_UP))?.revision !== this.#lastWakeUp;
  }
}

function schedule(job: JobRecord, outcome: JobOutcome | undefined): Partial<JobRecord> {
  const time = Date.now();
  if (!outcome) return { state: 'FINISHED', finishedAt: time, error: undefined };
  if (outcome.next === 'continue') return { state: 'WAITING', dueAt: outcome.at ?? time };
  const failure = { attempts: job.attempts + 1, error: outcome.error, waitingFor: outcome.waitingFor };
  const dueAt = Math.max(Math.round(time + backoffMs(job.attempts, RETRY_BACKOFF)), outcome.at ?? 0);
  if (outcome.next === 'retry') return { ...failure, state: 'WAITING', dueAt };
  return { ...failure, state: 'ERROR', dueAt: outcome.at === undefined ? undefined : dueAt };
}
