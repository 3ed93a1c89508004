import type { JobQueue } from '../../../jobs/queue.ts';
import type { Projects } from '../../../repository/projects.ts';
import type { Route } from '../../route.ts';
import { FILTER, OBJECT, OBJECTS, PAGE_QUERY } from '../../schemas.ts';

export function projectRoutes(projects: Projects, jobs: JobQueue): Route[] {
  return [
    {
      method: 'GET',
      path: '/projects',
      role: 'reader',
      summary: 'List projects',
      query: PAGE_QUERY,
      reply: OBJECTS,
      handle: ({ page }) => projects.list({}, page()),
    },
    {
      method: 'POST',
      path: '/projects/query',
      role: 'reader',
      summary: 'Find projects',
      query: PAGE_QUERY,
      body: FILTER,
      reply: OBJECTS,
      handle: ({ object, page }) => projects.list(object(), page()),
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
