import type { Projects } from '../../repository/projects.ts';
import type { Route, RouteRequest } from '../route.ts';

/** `project` is the `_doc` of a project that exists. */
export type ProjectRequest = RouteRequest & { project: string };

/** Puts a route beneath `/projects/:project`. */
export function inProject(route: Route<ProjectRequest>, projects: Projects): Route {
  return {
    ...route,
    path: `/projects/:project${route.path}`,
    handle: async (request) =>
      route.handle({ ...request, project: (await projects.get(request.param('project')))._doc }),
  };
}
