import { type BranchRoute, onBranch } from '../branch-route.ts';
import type { Parts } from '../parts.ts';
import type { Route } from '../route.ts';
import { authRoutes } from './auth.ts';
import { contentRoutes } from './content/index.ts';
import { descriptorRoutes } from './descriptors.ts';
import { glossaryRoutes } from './glossary.ts';
import { healthRoutes } from './health.ts';
import { memoryRoutes } from './memory.ts';

/** Every route, in the order in which they are tried. */
export function allRoutes(parts: Parts, featureRoutes: BranchRoute[]): Route[] {
  const { store, sessions, projects, repositories, services, jobs } = parts;
  return [
    ...contentRoutes(parts),
    ...featureRoutes.map((route) => onBranch(route, repositories, jobs)),
    ...healthRoutes(store),
    ...authRoutes(sessions),
    ...descriptorRoutes(services),
    ...glossaryRoutes(services, projects),
    ...memoryRoutes(services, projects),
  ];
}
