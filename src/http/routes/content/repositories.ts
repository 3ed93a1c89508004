import type { Repositories } from '../../../repository/repositories.ts';
import type { Route } from '../../route.ts';

export function repositoryRoutes(repositories: Repositories): Route[] {
  return [
    {
      method: 'GET',
      path: '/repositories',
      role: 'reader',
      summary: 'List repositories',
      handle: ({ page }) => repositories.list({}, page()),
    },
    {
      method: 'POST',
      path: '/repositories/query',
      role: 'reader',
      summary: 'Find repositories',
      handle: ({ object, page }) => repositories.list(object(), page()),
    },
    {
      method: 'POST',
      path: '/repositories',
      role: 'admin',
      summary: 'Create a repository',
      handle: ({ object, actor }) => repositories.create(object(), actor.name),
    },
    {
      method: 'GET',
      path: '/repositories/:repository',
      role: 'reader',
      summary: 'Read a repository',
      handle: ({ param }) => repositories.get(param('repository')),
    },
    {
      method: 'PUT',
      path: '/repositories/:repository',
      role: 'admin',
      summary: 'Replace the properties of a repository',
      handle: ({ param, object, actor }) => repositories.update(param('repository'), object(), actor.name),
    },
  ];
}
