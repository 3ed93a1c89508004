import type { JsonObject } from '../json.ts';

export type JobState = 'WAITING' | 'RUNNING' | 'FINISHED' | 'ERROR';

/** A background job, as it is stored and listed. Times are in epoch milliseconds. */
export type JobRecord = {
  _doc: string;
  type: string;
  key: string;
  payload: JsonObject;
  state: JobState;
  /** 0, or 1 for a background job, which runs after all others. */
  priority: number;
  /** Each lane has its own limit on running jobs, so that a slow one holds up no other. */
  lane: string;
  /** When a worker should next take it: once it is due, its lease ends or its wait is over. Absent for never. */
  dueAt?: number;
  /** Failed attempts since it was enqueued. */
  attempts: number;
  enqueuedAt: number;
  finishedAt?: number;
  /** Identifies the run that holds the lease. Only that run may commit for this job. */
  run?: string;
  /** The topic that, when woken, makes the job due at once. */
  waitingFor?: string;
  error?: string;
};
