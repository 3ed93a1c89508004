import { EventEmitter, once } from 'node:events';
import { hasCode } from '../base/errors.ts';
import { idOf, newId } from '../base/ids.ts';
import type { JsonObject } from '../shared/json.ts';
import { checkFilter } from '../store/filter.ts';
import { type List, listRecords, type Page } from '../store/list.ts';
import type { Filter, Store, Write } from '../store/store.ts';
import { type Transaction, tryCommit } from '../store/transaction.ts';
import { JOBS, type JobRecord, type JobRequest, type JobState, LAST_WAKE_UP, WAKE_UPS } from './job.ts';

/** The type of the built-in job that resumes the jobs waiting for a topic. Its key is the topic. */
export const WAKE_JOB = 'wake';
const KEEP_FINISHED_MS = 10 * 60_000;
const SETTLED_POLL_MS = 100;
const SETTLED_TIMEOUT_MS = 30_000;
const SWEEP_PAGE = 200;
const UNFINISHED: JobState[] = ['WAITING', 'RUNNING', 'ERROR'];

/** Enqueues and inspects durable jobs, which are records in the store. A `Worker` on any server runs them. */
export class JobQueue {
  /**
   * Events of this process, and of other servers if the store has signals:
   * - `enqueued`, after a commit that added work;
   * - `left`, when a worker had no room for some of the due jobs;
   * - `awaited`, when a caller starts to wait in `settled`;
   * - a job's id, when an attempt at that job ends.
   */
  readonly events = new EventEmitter().setMaxListeners(0);
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
    store.signals?.listen((event) => this.events.emit(event));
  }

  /** Emits one of `events` here, and signals it to the other servers. */
  announce(event: string): void {
    this.events.emit(event);
    this.#store.signals?.send(event);
  }

  /** Adds a job to the transaction, as in an outbox: it exists only if the transaction commits. Returns its id. */
  enqueue(transaction: Transaction, { type, key, payload, background }: JobRequest): string {
    const _doc = idOf(type, key);
    const time = Date.now();
    const schedule = { priority: background ? 1 : 0, lane: '', dueAt: time, attempts: 0, enqueuedAt: time };
    transaction.put(JOBS, _doc, { _doc, type, key, payload, state: 'WAITING', ...schedule });
    transaction.afterCommit(() => this.announce('enqueued'));
    return _doc;
  }

  /** Once the transaction commits, resumes the jobs whose outcome named this topic in `waitingFor`. */
  wake(transaction: Transaction, topic: string): void {
    transaction.put(WAKE_UPS, LAST_WAKE_UP, { topic });
    this.enqueue(transaction, { type: WAKE_JOB, key: topic, payload: {} });
  }

  /**
   * Records work that is already done, for clients that expect a job to poll, and returns its id. `branch` is the key of
   * the branch that it belongs to, if any.
   */
  async addFinished(type: string, result: JsonObject, branch?: string): Promise<string> {
    const [_doc, time] = [newId(), Date.now()];
    const schedule = { state: 'FINISHED', priority: 0, lane: '', attempts: 0, enqueuedAt: time, finishedAt: time };
    const data = { ...result, _result: result, _doc, type, key: _doc, payload: { branch }, ...schedule };
    await this.#store.commit([{ op: 'put', collection: JOBS, id: _doc, data }]);
    return _doc;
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

  /** For each unfinished state, the number of jobs and the age of the oldest. A job that awaits its date is not behind. */
  backlog(): Promise<{ state: JobState; count: number; oldestSeconds: number }[]> {
    return Promise.all(
      UNFINISHED.map(async (state) => {
        const filter = { state, $nor: [{ state: 'WAITING', attempts: 0, dueAt: { $gt: Date.now() } }] };
        const [oldest] = await this.#store.query(JOBS, { filter, sort: { enqueuedAt: 1 }, limit: 1 });
        const count = oldest ? await this.#store.count(JOBS, filter) : 0;
        return { state, count, oldestSeconds: oldest ? (Date.now() - oldest.data.enqueuedAt) / 1000 : 0 };
      }),
    );
  }

  /**
   * Waits until each job has finished or failed an attempt, for at most 30 s in all; not for one that has put itself off
   * for longer. It also resolves if the store becomes unavailable: the write that enqueued the jobs is already stored,
   * and must not be reported as failed.
   */
  async settled(ids: Iterable<string>): Promise<void> {
    const deadline = Date.now() + SETTLED_TIMEOUT_MS;
    this.announce('awaited');
    try {
      for (const id of ids) {
        while (Date.now() < deadline) {
          const ended = once(this.events, id, { signal: AbortSignal.timeout(SETTLED_POLL_MS) }).catch(() => undefined);
          const job = await this.get(id);
          if (!job || job.state === 'FINISHED' || job.attempts > 0) break;
          if (job.state === 'WAITING' && (job.dueAt ?? 0) > deadline) break;
          await ended;
        }
      }
    } catch (error) {
      if (!hasCode(error, 'unavailable')) throw error;
    }
  }

  /** Puts the jobs that wait for a topic back into the queue. */
  resume(topic: string): Promise<void> {
    return this.#sweep({ waitingFor: topic }, ({ waitingFor: _, ...job }) => dueNow({ ...job, attempts: 0 }));
  }

  /** Requeues all running jobs after a crash, without waiting for their leases. Only safe on an exclusive store. */
  reclaim(): Promise<void> {
    return this.#sweep({ state: 'RUNNING' }, ({ run: _, ...job }) => dueNow(job));
  }

  /** Deletes the jobs that finished more than ten minutes ago. */
  prune(): Promise<void> {
    return this.#sweep({ finishedAt: { $lt: Date.now() - KEEP_FINISHED_MS } }, () => undefined);
  }

  /**
   * Replaces each matching job with the result of `change`, or deletes it if that is undefined. It makes one pass in
   * order of id: looping until nothing matches would never end if resumed jobs park again.
   */
  async #sweep(filter: Filter, change: (job: JobRecord) => JobRecord | undefined): Promise<void> {
    for (let after = ''; ; ) {
      const jobs = await this.#store.query(JOBS, { filter: { ...filter, _id: { $gt: after } }, limit: SWEEP_PAGE });
      const last = jobs.at(-1);
      if (!last) return;
      const writes = jobs.map(({ id, revision, data: job }): Write => {
        const [target, data] = [{ collection: JOBS, id, expect: revision }, change(job)];
        return data ? { ...target, op: 'put', data } : { ...target, op: 'delete' };
      });
      if (await tryCommit(this.#store, writes)) after = last.id;
      this.announce('enqueued');
    }
  }
}

function dueNow(job: JobRecord): JobRecord {
  return { ...job, state: 'WAITING', dueAt: Date.now() };
}
