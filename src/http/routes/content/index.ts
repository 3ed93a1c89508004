import { type FeatureParameters, onBranch, withFeatureParameters } from '../../branch-route.ts';
import type { Parts } from '../../parts.ts';
import type { Route } from '../../route.ts';
import { associationRoutes } from './associations.ts';
import { attachmentRoutes } from './attachments.ts';
import { branchRoutes } from './branches.ts';
import { bulkRoutes } from './bulk.ts';
import { definitionRoutes } from './definitions.ts';
import { jobRoutes } from './jobs.ts';
import { nodeRoutes } from './nodes.ts';
import { projectRoutes } from './projects.ts';
import { repositoryRoutes } from './repositories.ts';
import { searchRoutes } from './search.ts';
import { stackRoutes } from './stacks.ts';
import { unsupportedRoutes } from './unsupported.ts';
import { versionRoutes } from './versions.ts';

export const CORE_BRANCH_ROUTES = [
  nodeRoutes,
  bulkRoutes,
  searchRoutes,
  versionRoutes,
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
    ...jobRoutes(jobs),
    ...unsupportedRoutes,
  ];
}
