import type { JobQueue } from '../../../jobs/queue.ts';
import type { Projects } from '../../../repository/projects.ts';
import type { Repositories } from '../../../repository/repositories.ts';
import type { JsonObject } from '../../../shared/json.ts';
import { listOf } from '../../../store/list.ts';
import { withinProjects } from '../../confinement.ts';
import type { Route, RouteRequest } from '../../route.ts';
import { FILTER, OBJECT, OBJECTS, PAGE_QUERY } from '../../schemas.ts';

export function projectRoutes(projects: Projects, jobs: JobQueue): Route[] {
  return [
    {
      method: 'GET',
      path: '/projects',
      role: 'reader',
      allowsConfined: true,
      summary: 'List projects',
      query: PAGE_QUERY,
      reply: OBJECTS,
      handle: ({ actor, page }) => projects.list(withinProjects(actor, '_doc'), page()),
    },
    {
      method: 'POST',
      path: '/projects/query',
      role: 'reader',
      allowsConfined: true,
      summary: 'Find projects',
      query: PAGE_QUERY,
      body: FILTER,
      reply: OBJECTS,
      handle: ({ actor, object, page }) => projects.list(withinProjects(actor, '_doc', object()), page()),
    },
    {
      method: 'POST',
      path: '/projects',
      role: 'admin',
      summary: 'Create a project and its repository',
      body: OBJECT,
      reply: OBJECT,
      handle: ({ object, actor }) => projects.create(object(), actor.name),
    },
    {
      method: 'POST',
      path: '/projects/start',
      role: 'admin',
      summary: 'Create a project, and give a finished job that has its id in `created-project-id`',
      body: OBJECT,
      reply: OBJECT,
      async handle({ object, actor }) {
        const result = { 'created-project-id': (await projects.create(object(), actor.name))._doc };
        return { _doc: await jobs.addFinished('create-project', result) };
      },
    },
    {
      method: 'GET',
      path: '/projects/:project',
      role: 'reader',
      summary: 'Read a project',
      reply: OBJECT,
      handle: ({ param }) => projects.get(param('project')),
    },
    {
      method: 'GET',
      path: '/projects/:project/schema',
      role: 'reader',
      summary: "Read the JSON Schema of a project's settings, with those of features",
      reply: OBJECT,
      handle: ({ param }) => projects.get(param('project')).then(() => projects.settingsSchema),
    },
    {
      method: 'PUT',
      path: '/projects/:project',
      role: 'admin',
      summary: 'Replace the locales and settings of a project',
      body: OBJECT,
      reply: OBJECT,
      handle: ({ param, object, actor, changeset }) =>
        projects.update(param('project'), object(), actor.name, changeset),
    },
  ];
}

/**
 * Cloud CMS clients find a repository through an application and its stack of data stores. Dragoman has neither, so
 * these routes present each project as an application and a stack with the same id.
 */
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
