import type { JsonObject } from '../../../base/json.ts';
import type { Projects } from '../../../repository/projects.ts';
import type { Repositories } from '../../../repository/repositories.ts';
import { listOf } from '../../../store/list.ts';
import type { Route, RouteRequest } from '../../route.ts';
import { OBJECT, OBJECTS } from '../../schemas.ts';

/** The way by which Cloud CMS clients reach a project's repository. Its stack and application have the project's id. */
export function stackRoutes(projects: Projects, repositories: Repositories): Route[] {
  const describe = async ({ param }: RouteRequest): Promise<JsonObject> => {
    const { _doc, title } = await projects.get(param('project'));
    return { _doc, title, projectId: _doc };
  };
  const content = async ({ param }: RouteRequest): Promise<JsonObject> => {
    const repository = await repositories.get((await projects.get(param('project'))).repositoryId);
    return { ...repository, datastoreId: repository._doc, datastoreTypeId: 'repository' };
  };
  const read = { method: 'GET', role: 'reader', reply: OBJECT } as const;
  return [
    { ...read, path: '/applications/:project', summary: 'Read the application of a project', handle: describe },
    { ...read, path: '/stacks/:project', summary: 'Read the stack of a project', handle: describe },
    {
      ...read,
      path: '/stacks/:project/datastores/content',
      summary: 'Read the repository of a project',
      handle: content,
    },
    {
      ...read,
      path: '/stacks/:project/datastores',
      summary: 'List the data stores of a project, which has one',
      reply: OBJECTS,
      handle: async (request) => listOf([{ ...(await content(request)), _doc: 'content' }]),
    },
  ];
}
