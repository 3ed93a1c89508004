import type { Limits } from '../base/limits.ts';
import type { JobQueue } from '../jobs/queue.ts';
import type { Store } from '../store/store.ts';
import type { Dictionaries } from './definitions/dictionaries.ts';
import type { FeatureInterceptor } from './interceptor.ts';

/** The parts that all branches share. */
export interface Engine {
  store: Store;
  jobs: JobQueue;
  limits: Limits;
  dictionaries: Dictionaries;
  interceptors: readonly FeatureInterceptor[];
}
