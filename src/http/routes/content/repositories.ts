import type { Repositories } from '../../../repository/repositories.ts';
import { MASTER_BRANCH } from '../../../repository/repository-record.ts';
import type { JsonObject } from '../../../shared/json.ts';
import { compileFilter } from '../../../store/filter.ts';
import { listOf } from '../../../store/list.ts';
import { withinProjects } from '../../confinement.ts';
import type { Route, RouteRequest } from '../../route.ts';
import { FILTER, OBJECT, OBJECTS, PAGE_QUERY, UNSORTED_PAGE } from '../../schemas.ts';

export function repositoryRoutes(repositories: Repositories): Route[] {
  return [
    {
      method: 'GET',
      path: '/repositories',
      role: 'reader',
      allowsConfined: true,
      summary: 'List repositories',
      query: PAGE_QUERY,
      reply: OBJECTS,
      handle: ({ actor, page }) => repositories.list(withinProjects(actor, 'projectId'), page()),
    },
    {
      method: 'POST',
      path: '/repositories/query',
      role: 'reader',
      allowsConfined: true,
      summary: 'Find repositories',
      query: PAGE_QUERY,
      body: FILTER,
      reply: OBJECTS,
      handle: ({ actor, object, page }) => repositories.list(withinProjects(actor, 'projectId', object()), page()),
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

/** A repository has one branch, `master`. These routes exist because Cloud CMS clients look it up. */
export function branchRoutes(repositories: Repositories): Route[] {
  const master = async ({ param }: RouteRequest): Promise<JsonObject> => {
    const { _doc: repositoryId } = await repositories.get(param('repository'));
    return { _doc: MASTER_BRANCH, title: 'Master', type: 'MASTER', repositoryId };
  };
  const list = async (request: RouteRequest): Promise<unknown> =>
    listOf([await master(request)].filter(compileFilter(request.object())), request.page());
  return [
    {
      method: 'GET',
      path: '/repositories/:repository/branches',
      role: 'reader',
      summary: 'List branches, of which there is one',
      query: UNSORTED_PAGE,
      reply: OBJECTS,
      handle: list,
    },
    {
      method: 'POST',
      path: '/repositories/:repository/branches/query',
      role: 'reader',
      summary: 'Find branches',
      query: UNSORTED_PAGE,
      body: FILTER,
      reply: OBJECTS,
      handle: list,
    },
    {
      method: 'GET',
      path: '/repositories/:repository/branches/:branch',
      role: 'reader',
      summary: 'Read a branch',
      reply: OBJECT,
      async handle(request) {
        const { param, actor } = request;
        await repositories.branch({ key: `${param('repository')}/${param('branch')}`, caller: { actor } });
        return master(request);
      },
    },
  ];
}
