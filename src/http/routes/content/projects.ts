import type { Projects } from '../../../repository/projects.ts';
import type { Route } from '../../route.ts';

export function projectRoutes(projects: Projects): Route[] {
  return [
    {
      method: 'GET',
      path: '/projects',
      role: 'reader',
      summary: 'List projects',
      handle: ({ page }) => projects.list({}, page()),
    },
    {
      method: 'POST',
      path: '/projects/query',
      role: 'reader',
      summary: 'Find projects',
      handle: ({ object, page }) => projects.list(object(), page()),
    },
    {
      method: 'POST',
      path: '/projects',
      role: 'admin',
      summary: 'Create a project and its repository',
      handle: ({ object, actor }) => projects.create(object(), actor.name),
    },
    {
      method: 'GET',
      path: '/projects/:project',
      role: 'reader',
      summary: 'Read a project',
      handle: ({ param }) => projects.get(param('project')),
    },
    {
      method: 'PUT',
      path: '/projects/:project',
      role: 'admin',
      summary: 'Replace the locales and settings of a project',
      handle: ({ param, object, actor, changeset }) =>
        projects.update(param('project'), object(), actor.name, changeset),
    },
  ];
}
