import { DragomanError } from '../../../base/errors.ts';
import { newId } from '../../../base/ids.ts';
import type { JsonObject } from '../../../base/json.ts';
import { JOBS } from '../../../jobs/job.ts';
import type { JobQueue } from '../../../jobs/queue.ts';
import type { Store } from '../../../store/store.ts';
import type { Route } from '../../route.ts';
import { FILTER, OBJECT, OBJECTS, PAGE_QUERY } from '../../schemas.ts';

/** For a `…/start` route, whose Cloud CMS clients poll a job for work that is done here before the reply. */
export async function recordFinishedJob(store: Store, type: string, result: JsonObject): Promise<{ _doc: string }> {
  const [_doc, time] = [newId(), Date.now()];
  const schedule = { state: 'FINISHED', priority: 0, lane: '', attempts: 0, enqueuedAt: time, finishedAt: time };
  const data = { ...result, _result: result, _doc, type, key: _doc, payload: {}, ...schedule };
  await store.commit([{ op: 'put', collection: JOBS, id: _doc, data }]);
  return { _doc };
}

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
