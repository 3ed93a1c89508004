import type { JsonObject } from '../../../base/json.ts';
import type { Repositories } from '../../../repository/repositories.ts';
import { MASTER_BRANCH } from '../../../repository/repository-record.ts';
import { compileFilter } from '../../../store/filter.ts';
import { listOf } from '../../../store/list.ts';
import type { Route, RouteRequest } from '../../route.ts';
import { FILTER, OBJECT, OBJECTS, UNSORTED_PAGE } from '../../schemas.ts';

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
