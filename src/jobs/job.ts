import type { JsonObject } from '../shared/json.ts';
import type { JobRecord } from '../shared/replies/jobs.ts';
import type { Collection } from '../store/store.ts';
import type { Transaction } from '../store/transaction.ts';

export type { JobRecord, JobState } from '../shared/replies/jobs.ts';

export interface JobRequest {
  type: string;
  /** There is at most one job for each type and key: a new one replaces a waiting job, and aborts a running one. */
  key: string;
  payload: JsonObject;
  /** Background jobs are claimed after all others, and fewer of them run at once. */
  background?: boolean;
}

export const JOBS: Collection<JobRecord> = {
  name: 'jobs',
  indexes: [['priority', 'dueAt', 'lane'], ['state', 'enqueuedAt'], ['waitingFor'], ['finishedAt']],
};

/**
 * Holds one record, which `JobQueue.wake` rewrites. Its revision tells a job that is about to wait for a topic whether
 * a wake-up happened while it ran, so that none is lost.
 */
export const WAKE_UPS: Collection<{ topic: string }> = { name: 'job-wake-ups' };
export const LAST_WAKE_UP = 'last';

/** What a handler returns when its job is not finished. Returning nothing finishes the job; throwing means `retry`. */
export type JobOutcome =
  /** Requeue the job, to run at the time `at` or at once. No failure is counted. */
  | { next: 'continue'; at?: number }
  /** Count a failure and retry after a back-off, no sooner than `at`. Waking the topic `waitingFor` retries at once. */
  | { next: 'retry'; error: string; waitingFor?: string; at?: number }
  /** Stay in `ERROR` until the topic `waitingFor` is woken, `at` comes, or the job is enqueued again. */
  | { next: 'park'; error: string; waitingFor?: string; at?: number };

/** What a handler is given for one attempt at a job. */
export interface RunningJob {
  readonly key: string;
  readonly payload: JsonObject;
  readonly attempts: number;
  readonly background: boolean;
  /** Aborts when the job is replaced, its lease is lost or the server stops. */
  readonly signal: AbortSignal;
  /**
   * Moves the job into a named lane: a group of jobs with its own concurrency limit. Call it before waiting on
   * something slow, such as a translation service, so that jobs which do not need that service keep running. Returns
   * false if the lane is full. Then return `{ next: 'continue' }`, and the job restarts once there is room.
   */
  enterLane(lane: string): boolean;
  /**
   * For a job that needs several slow things: runs one part of it in a lane, and frees the slot when that part ends.
   * Start the parts side by side, and return `mergeOutcomes` of their results. A part whose lane is full waits while
   * another part runs. Otherwise it gives `{ next: 'continue' }` without running, and the job restarts once there is room.
   */
  inLane(lane: string, work: () => JobResult): JobResult;
  /** Makes the transaction commit only if this attempt still holds the job's lease. Throws if the lease is lost. */
  fence(transaction: Transaction): Promise<void>;
}

// biome-ignore lint/suspicious/noConfusingVoidType: a handler that finishes needs no return statement
export type JobResult = Promise<JobOutcome | void>;
export type JobHandler = (job: RunningJob) => JobResult;
