import { type FeatureParameters, onBranch, withFeatureParameters } from '../../branch-route.ts';
import type { Parts } from '../../parts.ts';
import type { Route } from '../../route.ts';
import { associationRoutes } from './associations.ts';
import { attachmentRoutes } from './attachments.ts';
import { bulkRoutes } from './bulk.ts';
import { definitionRoutes } from './definitions.ts';
import { jobRoutes } from './jobs.ts';
import { nodeRoutes } from './nodes.ts';
import { projectRoutes, stackRoutes } from './projects.ts';
import { branchRoutes, repositoryRoutes } from './repositories.ts';
import { searchRoutes } from './search.ts';
import { trashRoutes } from './trash.ts';
import { unsupportedRoutes } from './unsupported.ts';
import { versionRoutes } from './versions.ts';

/** The server's own routes under a branch. A feature's route may not clash with any of them. */
export const CORE_BRANCH_ROUTES = [
  nodeRoutes,
  bulkRoutes,
  searchRoutes,
  versionRoutes,
  trashRoutes,
  attachmentRoutes,
  associationRoutes,
  definitionRoutes,
].flat();

export function contentRoutes({ projects, repositories, jobs }: Parts, parameters: FeatureParameters[]): Route[] {
  return [
    ...CORE_BRANCH_ROUTES.map((route) => onBranch(withFeatureParameters(route, parameters), repositories, jobs)),
    ...projectRoutes(projects, jobs),
    ...repositoryRoutes(repositories),
    ...branchRoutes(repositories),
    ...stackRoutes(projects, repositories),
    ...jobRoutes(jobs, repositories),
    ...unsupportedRoutes,
  ];
}
