import type { Actor } from '../../../base/actor.ts';
import { DragomanError } from '../../../base/errors.ts';
import type { JobQueue } from '../../../jobs/queue.ts';
import type { Repositories } from '../../../repository/repositories.ts';
import { MASTER_BRANCH } from '../../../repository/repository-record.ts';
import { ALL_ROWS } from '../../../store/list.ts';
import { withinProjects } from '../../confinement.ts';
import type { Route } from '../../route.ts';
import { FILTER, OBJECT, OBJECTS, PAGE_QUERY } from '../../schemas.ts';

export function jobRoutes(jobs: JobQueue, repositories: Repositories): Route[] {
  /** The keys of the branches whose jobs a confined actor may see. Undefined for an actor who may see all jobs. */
  const branchesOf = async (actor: Actor): Promise<string[] | undefined> => {
    if (!actor.projects) return undefined;
    const { rows } = await repositories.list(withinProjects(actor, 'projectId'), ALL_ROWS);
    return rows.map(({ _doc }) => `${_doc}/${MASTER_BRANCH}`);
  };
  const read: Route = {
    method: 'GET',
    path: '/jobs/:job',
    role: 'editor',
    allowsConfined: true,
    summary: 'Read a background job',
    reply: OBJECT,
    async handle({ param, actor }) {
      const [job, branches] = await Promise.all([jobs.get(param('job')), branchesOf(actor)]);
      if (job && (!branches || branches.includes(String(job.payload.branch)))) return job;
      throw new DragomanError('not-found', `There is no job "${param('job')}"; finished jobs are pruned`);
    },
  };
  return [
    {
      method: 'POST',
      path: '/jobs/query',
      role: 'editor',
      allowsConfined: true,
      summary: 'Find background jobs',
      query: PAGE_QUERY,
      body: FILTER,
      reply: OBJECTS,
      async handle({ object, page, actor }) {
        const branches = await branchesOf(actor);
        return jobs.list(branches ? { $and: [object(), { 'payload.branch': { $in: branches } }] } : object(), page());
      },
    },
    read,
    { ...read, path: '/jobs/:job/poll' },
  ];
}
