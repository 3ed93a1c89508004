import type { JobQueue } from '../jobs/queue.ts';
import type { Branch } from '../repository/branch.ts';
import type { Repositories } from '../repository/repositories.ts';
import type { Route, RouteRequest } from './route.ts';
import { flag } from './schemas.ts';

export type BranchRequest = RouteRequest & { readonly branch: Branch };

/** A route whose path continues `/repositories/:repository/branches/:branch`. */
export type BranchRoute = Route<BranchRequest>;

const WAIT = flag('Holds the reply for the jobs that the call causes, 30 s at most');

/** Opens the branch for the caller, and with `?wait=true` holds the reply for the jobs that the call enqueued. */
export function onBranch(route: BranchRoute, repositories: Repositories, jobs: JobQueue): Route {
  const mayWrite = route.method !== 'GET' && route.role !== 'reader';
  return {
    ...route,
    path: `/repositories/:repository/branches/:branch${route.path}`,
    query: mayWrite ? { ...route.query, wait: WAIT } : route.query,
    async handle(request) {
      const caller = { actor: request.actor, params: request.query, headers: request.incoming.headers };
      const branch = await repositories.branch({
        key: `${request.param('repository')}/${request.param('branch')}`,
        caller,
      });
      const result = await route.handle({ ...request, branch });
      if (request.query.wait === 'true') await jobs.settled(branch.enqueued);
      return result;
    },
  };
}
