import type { Sessions } from '../../access/sessions.ts';
import type { JobQueue } from '../../jobs/queue.ts';
import type { Projects } from '../../repository/projects.ts';
import type { Repositories } from '../../repository/repositories.ts';
import type { Services } from '../../services/services.ts';
import type { Store } from '../../store/store.ts';
import { type BranchRoute, onBranch } from '../branch-route.ts';
import type { Route } from '../route.ts';
import { authRoutes } from './auth.ts';
import { descriptorRoutes } from './descriptors.ts';
import { glossaryRoutes } from './glossary.ts';
import { healthRoutes } from './health.ts';
import { jobRoutes } from './jobs.ts';
import { memoryRoutes } from './memory.ts';
import { nodeRoutes } from './nodes.ts';
import { projectRoutes } from './projects.ts';
import { repositoryRoutes } from './repositories.ts';
import { versionRoutes } from './versions.ts';

export interface Parts {
  store: Store;
  sessions: Sessions;
  projects: Projects;
  repositories: Repositories;
  services: Services;
  jobs: JobQueue;
}

/** Every route, in the order in which they are tried. */
export function allRoutes(parts: Parts, featureRoutes: BranchRoute[]): Route[] {
  const { store, sessions, projects, repositories, services, jobs } = parts;
  const branchRoutes = [...nodeRoutes, ...versionRoutes, ...featureRoutes];
  return [
    ...branchRoutes.map((route) => onBranch(route, repositories, jobs)),
    ...healthRoutes(store),
    ...authRoutes(sessions),
    ...projectRoutes(projects),
    ...repositoryRoutes(repositories),
    ...jobRoutes(jobs),
    ...descriptorRoutes(services),
    ...glossaryRoutes(services, projects),
    ...memoryRoutes(services, projects),
  ];
}
