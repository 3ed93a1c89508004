import type { Sessions } from '../access/sessions.ts';
import type { JobQueue } from '../jobs/queue.ts';
import type { Projects } from '../repository/projects.ts';
import type { Repositories } from '../repository/repositories.ts';
import type { Services } from '../services/services.ts';
import type { Store } from '../store/store.ts';
import type { RequestTimes } from './metrics.ts';

/** The long-lived components of a server, which `src/app.ts` creates and routes depend on. */
export interface Parts {
  store: Store;
  sessions: Sessions;
  projects: Projects;
  repositories: Repositories;
  services: Services;
  jobs: JobQueue;
  times: RequestTimes;
}
