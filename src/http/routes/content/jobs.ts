import { DragomanError } from '../../../base/errors.ts';
import type { JobQueue } from '../../../jobs/queue.ts';
import type { Route } from '../../route.ts';

export function jobRoutes(jobs: JobQueue): Route[] {
  return [
    {
      method: 'POST',
      path: '/jobs/query',
      role: 'editor',
      summary: 'Find background jobs',
      handle: ({ object, page }) => jobs.list(object(), page()),
    },
    {
      method: 'GET',
      path: '/jobs/:job',
      role: 'editor',
      summary: 'Read a background job',
      async handle({ param }) {
        const job = await jobs.get(param('job'));
        if (!job) throw new DragomanError('not-found', `There is no job "${param('job')}"; finished jobs are pruned`);
        return job;
      },
    },
  ];
}
