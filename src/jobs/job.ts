import type { JsonObject } from '../base/json.ts';
import type { JobRecord } from '../shared/replies/jobs.ts';
import type { Collection } from '../store/store.ts';
import type { Transaction } from '../store/transaction.ts';

export type { JobRecord, JobState } from '../shared/replies/jobs.ts';

export interface JobRequest {
  type: string;
  /** Jobs of one type and key merge: a new one replaces the one that waits, and calls off the one that runs. */
  key: string;
  payload: JsonObject;
  /** Background jobs yield to all others. */
  background?: boolean;
}

export const JOBS: Collection<JobRecord> = {
  name: 'jobs',
  indexes: [['priority', 'dueAt', 'lane'], ['state', 'enqueuedAt'], ['waitingFor'], ['finishedAt']],
};

/** One record, rewritten at each wake-up, so that a job about to park notices one that came while it ran. */
export const WAKE_UPS: Collection<{ topic: string }> = { name: 'job-wake-ups' };
export const LAST_WAKE_UP = 'last';

/** What becomes of a job whose work is not done. Returning nothing finishes it, and throwing is a `retry`. */
export type JobOutcome =
  /** Back into the queue, with no failure counted. */
  | { next: 'continue'; at?: number }
  /** Try again after a back-off and no sooner than `at`, or else when the topic `waitingFor` is woken. */
  | { next: 'retry'; error: string; waitingFor?: string; at?: number }
  /** Stay in `ERROR` until the topic `waitingFor` is woken, `at` comes, or the job is enqueued again. */
  | { next: 'park'; error: string; waitingFor?: string; at?: number };

export interface RunningJob {
  readonly key: string;
  readonly payload: JsonObject;
  readonly attempts: number;
  readonly background: boolean;
  /** Aborts when the job is replaced, its lease is lost or the server stops. */
  readonly signal: AbortSignal;
  /**
   * Moves the job to the lane of whatever it is about to wait for, so that it holds up no job of another lane.
   * When that lane is full it answers false: return `continue`, and the job starts again once there is room.
   */
  enterLane(lane: string): boolean;
  /** Makes a transaction fail unless this run still holds the job when it commits. */
  fence(transaction: Transaction): Promise<void>;
}

// biome-ignore lint/suspicious/noConfusingVoidType: a handler that finishes needs no return statement
export type JobResult = Promise<JobOutcome | void>;
export type JobHandler = (job: RunningJob) => JobResult;
