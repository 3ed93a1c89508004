import { ApiTokens } from '../../access/api-tokens.ts';
import { Users } from '../../access/users.ts';
import { DragomanError } from '../../base/errors.ts';
import { type BranchRoute, type FeatureParameters, onBranch } from '../branch-route.ts';
import type { Parts } from '../parts.ts';
import { inProject } from '../project-route.ts';
import type { Route } from '../route.ts';
import { tokenRoutes, userRoutes } from './access.ts';
import { authRoutes } from './auth.ts';
import { consoleRoutes } from './console.ts';
import { contentRoutes } from './content/index.ts';
import { descriptorRoutes } from './descriptors.ts';
import { glossaryRoutes } from './glossary.ts';
import { memoryRoutes } from './memory.ts';
import { monitoringRoutes } from './monitoring.ts';
import { translateRoute } from './translate.ts';

export { monitoringRoutes };

/** Every route, in the order in which they are tried. */
export function allRoutes(parts: Parts, featureRoutes: BranchRoute[], featureParameters: FeatureParameters[]): Route[] {
  const { store, sessions, projects, repositories, services, jobs } = parts;
  const projectRoutes = [
    ...glossaryRoutes(services.glossaries, projects),
    ...memoryRoutes(services.memory, projects),
    translateRoute(services),
  ];
  const mount = (isWanted: (prefix?: string) => boolean): Route[] =>
    featureRoutes.filter(({ prefix }) => isWanted(prefix)).map((route) => onBranch(route, repositories, jobs));
  const isOwnPrefix = (prefix?: string): boolean => prefix !== undefined && prefix !== 'repositories';
  const others = [
    ...contentRoutes(parts, featureParameters),
    ...mount((prefix) => !isOwnPrefix(prefix)),
    ...monitoringRoutes(parts),
    ...authRoutes(sessions),
    ...userRoutes(new Users(store)),
    ...tokenRoutes(new ApiTokens(store)),
    ...descriptorRoutes(services),
    ...projectRoutes.map((route) => inProject(route, projects)),
    ...consoleRoutes,
  ];
  const taken = new Set(others.map(({ path }) => path.split(/[/{]/)[1]));
  const clash = featureRoutes.find(({ prefix }) => isOwnPrefix(prefix) && taken.has(prefix));
  if (clash) throw new DragomanError('invalid', `The route prefix "${clash.prefix}" is taken by the server`);
  const routes = [...mount(isOwnPrefix), ...others];
  return [...routes, openApiRoute(routes)];
}

/** `/openapi.json`, which describes `routes` and itself. */
function openApiRoute(routes: Route[]): Route {
  const route: Route = {
    method: 'GET',
    path: '/openapi.json',
    role: 'reader',
    allowsConfined: true,
    summary: 'This API as an OpenAPI 3.1 document',
    handle: async () => (await import('../openapi.ts')).describeApi([...routes, route]),
  };
  return route;
}
