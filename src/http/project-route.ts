import type { Projects } from '../repository/projects.ts';
import type { Route, RouteRequest } from './route.ts';

/** `project` is the `_doc` of a project that exists. */
type ProjectRequest = RouteRequest & { project: string };

/** A route whose path continues `/projects/:project`. */
export type ProjectRoute = Route<ProjectRequest>;

/** Mounts a route under `/projects/:project`. An unknown project is a 404 before the handler runs. */
export function inProject(route: ProjectRoute, projects: Projects): Route {
  return {
    ...route,
    path: `/projects/:project${route.path}`,
    handle: async (request) =>
      route.handle({ ...request, project: (await projects.get(request.param('project')))._doc }),
  };
}
