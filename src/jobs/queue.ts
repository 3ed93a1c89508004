import { EventEmitter, once } from 'node:events';
import { idOf } from '../base/ids.ts';
import { checkFilter } from '../store/filter.ts';
import { type List, listRecords, type Page } from '../store/list.ts';
import type { Filter, Store, Stored, Write } from '../store/store.ts';
import { type Transaction, tryCommit } from '../store/transaction.ts';
import { JOBS, type JobRecord, type JobRequest, LAST_WAKE_UP, WAKE_UPS } from './job.ts';

export const WAKE_JOB = 'wake';
const KEEP_FINISHED_MS = 10 * 60_000;
const SETTLED_POLL_MS = 100;
const SETTLED_TIMEOUT_MS = 30_000;
const SWEEP_PAGE = 200;

/** Durable jobs as the rest of the server sees them. A `Worker`, here or on another server, runs them. */
export class JobQueue {
  /** `enqueued` after a commit that added work; a job's id after a run of it has ended on this server. */
  readonly events = new EventEmitter().setMaxListeners(0);
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  /** The job exists if and only if the transaction commits. Returns its id. */
  enqueue(transaction: Transaction, { type, key, payload, background }: JobRequest): string {
    const _doc = idOf(type, key);
    const time = Date.now();
    const schedule = { priority: background ? 1 : 0, lane: '', dueAt: time, attempts: 0, enqueuedAt: time };
    transaction.put(JOBS, _doc, { _doc, type, key, payload, state: 'WAITING', ...schedule });
    transaction.afterCommit(() => this.events.emit('enqueued'));
    return _doc;
  }

  /** Resumes the jobs parked on a topic, once the transaction commits. */
  wake(transaction: Transaction, topic: string): void {
    transaction.put(WAKE_UPS, LAST_WAKE_UP, { topic });
    this.enqueue(transaction, { type: WAKE_JOB, key: topic, payload: {} });
  }

  async get(id: string): Promise<JobRecord | undefined> {
    return (await this.#store.get(JOBS, id))?.data;
  }

  find(type: string, key: string): Promise<JobRecord | undefined> {
    return this.get(idOf(type, key));
  }

  list(filter: Filter, page: Page): Promise<List<JobRecord>> {
    checkFilter(filter);
    return listRecords(this.#store, JOBS, { filter, ...page }, (job) => job);
  }

  /** Resolves when each job has finished or failed an attempt, or when the time is up. */
  async settled(ids: Iterable<string>): Promise<void> {
    const deadline = Date.now() + SETTLED_TIMEOUT_MS;
    for (const id of ids) {
      while (Date.now() < deadline) {
        const ended = once(this.events, id, { signal: AbortSignal.timeout(SETTLED_POLL_MS) }).catch(() => undefined);
        const job = await this.get(id);
        if (!job || job.state === 'FINISHED' || job.attempts > 0) break;
        await ended;
      }
    }
  }

  /** The work of a wake-up job. */
  async resume(topic: string): Promise<void> {
    await this.#sweep({ waitingFor: topic }, ({ id, revision, data: { waitingFor: _, ...job } }) => {
      const data = { ...job, state: 'WAITING', dueAt: Date.now(), attempts: 0 };
      return { op: 'put', collection: JOBS, id, expect: revision, data };
    });
  }

  /** Takes back the jobs of a server that died. Only for a store that no other server can be using. */
  async reclaim(): Promise<void> {
    await this.#sweep({ state: 'RUNNING' }, ({ id, revision, data: { run: _, ...job } }) => {
      return {
        op: 'put',
        collection: JOBS,
        id,
        expect: revision,
        data: { ...job, state: 'WAITING', dueAt: Date.now() },
      };
    });
  }

  async prune(): Promise<void> {
    const filter = { finishedAt: { $lt: Date.now() - KEEP_FINISHED_MS } };
    await this.#sweep(filter, ({ id, revision }) => ({ op: 'delete', collection: JOBS, id, expect: revision }));
  }

  /** Rewrites matching jobs until none matches. */
  async #sweep(filter: Filter, change: (job: Stored<JobRecord>) => Write): Promise<void> {
    for (;;) {
      const jobs = await this.#store.query(JOBS, { filter, limit: SWEEP_PAGE });
      if (jobs.length === 0) return;
      await tryCommit(this.#store, jobs.map(change));
      this.events.emit('enqueued');
    }
  }
}
