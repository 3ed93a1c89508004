import type { Repositories } from '../../../repository/repositories.ts';
import type { Route } from '../../route.ts';
import { FILTER, OBJECT, OBJECTS, PAGE_QUERY } from '../../schemas.ts';

export function repositoryRoutes(repositories: Repositories): Route[] {
  return [
    {
      method: 'GET',
      path: '/repositories',
      role: 'reader',
      summary: 'List repositories',
      query: PAGE_QUERY,
      reply: OBJECTS,
      handle: ({ page }) => repositories.list({}, page()),
    },
    {
      method: 'POST',
      path: '/repositories/query',
      role: 'reader',
      summary: 'Find repositories',
      query: PAGE_QUERY,
      body: FILTER,
      reply: OBJECTS,
      handle: ({ object, page }) => repositories.list(object(), page()),
    },
    {
      method: 'POST',
      path: '/repositories',
      role: 'admin',
      summary: 'Create a repository',
      body: OBJECT,
      reply: OBJECT,
      handle: ({ object, actor }) => repositories.create(object(), actor.name),
    },
    {
      method: 'GET',
      path: '/repositories/:repository',
      role: 'reader',
      summary: 'Read a repository',
      reply: OBJECT,
      handle: ({ param }) => repositories.get(param('repository')),
    },
    {
      method: 'PUT',
      path: '/repositories/:repository',
      role: 'admin',
      summary: 'Replace the properties of a repository',
      body: OBJECT,
      reply: OBJECT,
      handle: ({ param, object, actor, changeset }) =>
        repositories.update(param('repository'), object(), actor.name, changeset),
    },
  ];
}
