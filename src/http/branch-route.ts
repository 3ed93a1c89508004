import type { JobQueue } from '../jobs/queue.ts';
import type { Branch } from '../repository/branch.ts';
import { isDefinitionKind } from '../repository/definitions/definition.ts';
import { misspellingsIn } from '../repository/definitions/misspellings.ts';
import type { Repositories } from '../repository/repositories.ts';
import { MASTER_BRANCH } from '../repository/repository-record.ts';
import { isObject, type JsonObject } from '../shared/json.ts';
import type { Route, RouteRequest } from './route.ts';
import { flag } from './schemas.ts';

export type BranchRequest = RouteRequest & {
  readonly branch: Branch;
  /**
   * With `?wait=true`, resolves when the jobs of the writes so far have settled, and otherwise at once. The reply waits
   * for them in any case, so call it only to answer with what they have done.
   */
  waitForJobs(): Promise<void>;
};

/** A route whose path continues `/repositories/:repository/branches/:branch`. */
export type BranchRoute = Route<BranchRequest> & RoutePrefix;

/**
 * With `prefix: 'feeds'`, the path continues `/feeds/:repository` instead, and the route gets the master branch. Of the
 * server's own first steps, only `repositories` can be a prefix.
 */
export type RoutePrefix = { prefix?: string };

/** The kinds of the server's own routes for which a feature can declare query parameters. */
export const ROUTE_OPERATIONS = ['read', 'query', 'create', 'restore', 'touch'] as const;

type RouteOperation = (typeof ROUTE_OPERATIONS)[number];

/** For each kind of route, a JSON Schema for each query parameter that a feature's interceptors read on it. */
export type FeatureParameters = Partial<Record<RouteOperation, Record<string, JsonObject>>>;

/** One of the server's own branch routes. It is documented with the parameters that features declare for its `operation`. */
export type CoreBranchRoute = BranchRoute & { operation?: RouteOperation };

/** Adds the parameters that features declare to a route's `query`. The route's own description of a name wins. */
export function withFeatureParameters(
  { operation, ...route }: CoreBranchRoute,
  declared: FeatureParameters[],
): BranchRoute {
  if (!operation) return route;
  return { ...route, query: Object.assign({}, ...declared.map((parameters) => parameters[operation]), route.query) };
}

const WAIT_PARAMETER = flag('Holds the reply for the jobs that the call causes, 30 s at most');

/**
 * Mounts a route under the path of a branch, and gives its handler that branch, opened for the caller. With
 * `?wait=true`, the reply is held until the jobs that the call enqueued have settled.
 */
export function onBranch(route: BranchRoute, repositories: Repositories, jobs: JobQueue): Route {
  const mayWrite = route.method !== 'GET' && route.role !== 'reader';
  return {
    ...route,
    path: (route.prefix ? `/${route.prefix}/:repository` : '/repositories/:repository/branches/:branch') + route.path,
    query: mayWrite ? { ...route.query, wait: WAIT_PARAMETER } : route.query,
    async handle(request) {
      const { actor, query: params, incoming, replyHeaders } = request;
      const caller = { actor, params, headers: incoming.headers, replyHeaders };
      const branch = await repositories.branch({
        key: `${request.param('repository')}/${route.prefix ? MASTER_BRANCH : request.param('branch')}`,
        caller,
      });
      const waitForJobs = async (): Promise<void> => {
        if (request.query.wait !== 'true') return;
        const ids = [...branch.enqueued];
        branch.enqueued.clear();
        await jobs.settled(ids);
      };
      const result = await route.handle({ ...request, branch, waitForJobs });
      await waitForJobs();
      return mayWrite ? withWarnings(result) : result;
    },
  };
}

/** Adds `_warnings` to a definition that has just been saved, if it has any. They are not stored. */
function withWarnings(result: unknown): unknown {
  if (!isObject(result) || !isDefinitionKind(result._type)) return result;
  const _warnings = misspellingsIn(result);
  return _warnings.length > 0 ? { ...result, _warnings } : result;
}
