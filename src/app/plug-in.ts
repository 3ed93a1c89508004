import { SYSTEM } from '../base/actor.ts';
import type { Logger } from '../base/log.ts';
import type { BranchRoute } from '../http/branch-route.ts';
import type { JobHandler } from '../jobs/job.ts';
import type { Repositories } from '../repository/repositories.ts';
import type { Services } from '../services/services.ts';
import type { LoadedFeature } from './load-features.ts';
import { translationFor } from './translation-for.ts';

export function featureRoutes(features: LoadedFeature[], services: Services): BranchRoute[] {
  return features
    .flatMap(({ routes = [] }) => routes)
    .map((route) => ({
      ...route,
      handle: (request) =>
        route.handle({ ...request, secrets: services.vault, translation: translationFor(request.branch, services) }),
    }));
}

export function featureJobs(
  features: LoadedFeature[],
  parts: { repositories: Repositories; services: Services; log: Logger },
): Map<string, JobHandler> {
  const { repositories, services, log } = parts;
  const handlers = new Map<string, JobHandler>();
  for (const { qname: feature, jobs = {} } of features) {
    for (const [type, handle] of Object.entries(jobs)) {
      handlers.set(type, async (job) => {
        const key = String(job.payload.branch);
        const branch = await repositories.branch({ key, feature, caller: { actor: SYSTEM }, job });
        return handle({ ...job, branch, log, secrets: services.vault, translation: translationFor(branch, services) });
      });
    }
  }
  return handlers;
}
