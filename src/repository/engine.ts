/** The state that the repository's functions share: `Engine` for the life of the server, `CommitState` for one commit. */

import type { Limits } from '../base/limits.ts';
import type { JobQueue } from '../jobs/queue.ts';
import type { Store } from '../store/store.ts';
import type { Transaction } from '../store/transaction.ts';
import type { NewAssociations } from './associations/find.ts';
import type { Uploads } from './attachments/uploads.ts';
import type { Dictionaries } from './definitions/dictionaries.ts';
import type { FeatureInterceptor } from './interceptor.ts';

/** The parts of the server that all branches share. */
export interface Engine {
  store: Store;
  jobs: JobQueue;
  limits: Limits;
  dictionaries: Dictionaries;
  interceptors: readonly FeatureInterceptor[];
}

/** Shared by all the writes of one commit: the caller's, and those that features add. A retry starts a new one. */
export interface CommitState {
  readonly engine: Engine;
  readonly records: Transaction;
  /** The files stored for this commit. Unlike the other members, they are kept across retries. */
  readonly uploads: Uploads;
  readonly newAssociations: NewAssociations;
  /** The ids of the jobs enqueued so far. */
  readonly jobIds: string[];
  /** The steps given to `Changes.beforeCommit`, by key. */
  readonly deferredSteps: Map<string, () => Promise<void>>;
}
