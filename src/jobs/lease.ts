import { backoffMs } from '../base/backoff.ts';
import { newId } from '../base/ids.ts';
import type { Store, Stored } from '../store/store.ts';
import { type Transaction, transact, tryCommit } from '../store/transaction.ts';
import { JOBS, type JobOutcome, type JobRecord, LAST_WAKE_UP, WAKE_UPS } from './job.ts';

/** A lease that is not renewed expires after this long, and another worker may then claim the job. */
export const LEASE_MS = 9000;
const RETRY_BACKOFF = { initialMs: 1000, maxMs: 60_000, jitter: [0.75, 1.25] } as const;
/** If a power failure undoes the taking or the release of a lease, the job runs again, as it does after any crash. */
const UNSYNCED = { skipsSync: true };

/**
 * A worker's exclusive, expiring claim on a job for one attempt. The job's record holds the lease's id in `run`, and
 * every write under the lease checks it, so an attempt that was replaced or taken over cannot commit.
 */
export class Lease {
  readonly run = newId();
  readonly #store: Store;
  readonly #job: Stored<JobRecord>;
  readonly #abort = new AbortController();
  /** The revision of the wake-up record when the lease was acquired. */
  #wakeUpRevision: string | undefined;

  constructor(store: Store, job: Stored<JobRecord>) {
    this.#store = store;
    this.#job = job;
  }

  get signal(): AbortSignal {
    return this.#abort.signal;
  }

  /** Marks the job as running under this lease. Resolves to false if it was claimed or replaced since it was read. */
  async acquire(): Promise<boolean> {
    const { id, revision, data: job } = this.#job;
    this.#wakeUpRevision = (await this.#store.get(WAKE_UPS, LAST_WAKE_UP))?.revision;
    const data = { ...job, state: 'RUNNING', run: this.run, dueAt: Date.now() + LEASE_MS, waitingFor: undefined };
    return tryCommit(this.#store, [{ op: 'put', collection: JOBS, id, expect: revision, data }], UNSYNCED);
  }

  abort(): void {
    this.#abort.abort();
  }

  /** Makes the transaction commit only if this lease is still held. Throws if it is already lost or aborted. */
  async fence(transaction: Transaction): Promise<void> {
    // Read from the store, not the transaction, in which the handler may have enqueued this same job again.
    const stored = await this.#store.get(JOBS, this.#job.id);
    if (stored?.data.run === this.run) transaction.dependOn(JOBS, stored);
    else this.abort();
    this.signal.throwIfAborted();
  }

  renew(): Promise<void> {
    return transact(this.#store, async (transaction) => {
      const job = await this.#readIfHeld(transaction);
      if (job) transaction.put(JOBS, job._doc, { ...job, dueAt: Date.now() + LEASE_MS });
    });
  }

  /** Stores the attempt's outcome and gives up the lease. Does nothing if the job was replaced or taken over. */
  release(outcome: JobOutcome | undefined, lane: string): Promise<void> {
    const work = async (transaction: Transaction): Promise<void> => {
      const job = await this.#readIfHeld(transaction);
      if (!job) return;
      const missedWakeUp =
        outcome?.next !== 'continue' && outcome?.waitingFor && (await this.#wokenMeanwhile(transaction));
      const { run: _run, dueAt: _dueAt, ...rest } = job;
      transaction.put(JOBS, job._doc, {
        ...rest,
        lane,
        ...nextState(job, missedWakeUp ? { next: 'continue' } : outcome),
      });
    };
    return transact(this.#store, work, UNSYNCED);
  }

  /** The job's record if this lease still holds it. Otherwise aborts the attempt. */
  async #readIfHeld(transaction: Transaction): Promise<JobRecord | undefined> {
    const job = await transaction.get(JOBS, this.#job.id);
    if (job?.run === this.run) return job;
    this.abort();
    return undefined;
  }

  /**
   * Whether any topic was woken since the lease was acquired. The read through the transaction adds a precondition, so
   * that a wake-up between this check and the commit makes the transaction run again.
   */
  async #wokenMeanwhile(transaction: Transaction): Promise<boolean> {
    await transaction.get(WAKE_UPS, LAST_WAKE_UP);
    return (await this.#store.get(WAKE_UPS, LAST_WAKE_UP))?.revision !== this.#wakeUpRevision;
  }
}

/** The fields that an outcome changes in the job's record. */
function nextState(job: JobRecord, outcome: JobOutcome | undefined): Partial<JobRecord> {
  const time = Date.now();
  if (!outcome) return { state: 'FINISHED', finishedAt: time, error: undefined };
  if (outcome.next === 'continue') return { state: 'WAITING', dueAt: outcome.at ?? time };
  const failure = { attempts: job.attempts + 1, error: outcome.error, waitingFor: outcome.waitingFor };
  const dueAt = Math.max(Math.round(time + backoffMs(job.attempts, RETRY_BACKOFF)), outcome.at ?? 0);
  if (outcome.next === 'retry') return { ...failure, state: 'WAITING', dueAt };
  return { ...failure, state: 'ERROR', dueAt: outcome.at === undefined ? undefined : dueAt };
}
