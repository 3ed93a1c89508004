import { DragomanError } from '../../../base/errors.ts';
import type { JobQueue } from '../../../jobs/queue.ts';
import type { Route } from '../../route.ts';
import { FILTER, OBJECT, OBJECTS, PAGE_QUERY } from '../../schemas.ts';

export function jobRoutes(jobs: JobQueue): Route[] {
  const read: Route = {
    method: 'GET',
    path: '/jobs/:job',
    role: 'editor',
    summary: 'Read a background job',
    reply: OBJECT,
    async handle({ param }) {
      const job = await jobs.get(param('job'));
      if (!job) throw new DragomanError('not-found', `There is no job "${param('job')}"; finished jobs are pruned`);
      return job;
    },
  };
  return [
    {
      method: 'POST',
      path: '/jobs/query',
      role: 'editor',
      summary: 'Find background jobs',
      query: PAGE_QUERY,
      body: FILTER,
      reply: OBJECTS,
      handle: ({ object, page }) => jobs.list(object(), page()),
    },
    read,
    { ...read, path: '/jobs/:job/poll' },
  ];
}
