/** Adapts the routes and jobs that features declare to the HTTP layer and the worker, and hands them the services. */

import { SYSTEM } from '../base/actor.ts';
import type { Logger } from '../base/log.ts';
import type { Translation } from '../feature/translation.ts';
import { readXliff, writeXliff } from '../feature/xliff.ts';
import type { BranchRoute } from '../http/branch-route.ts';
import type { JobHandler } from '../jobs/job.ts';
import type { Branch } from '../repository/branch.ts';
import type { Repositories } from '../repository/repositories.ts';
import type { Services } from '../services/services.ts';
import type { LoadedFeature } from './load-features.ts';

/** The routes of all features. Each handler's request also gets `secrets` and `translation`. */
export function featureRoutes(features: LoadedFeature[], services: Services): BranchRoute[] {
  return features
    .flatMap(({ routes = [] }) => routes)
    .map((route) => ({
      ...route,
      handle: (request) =>
        route.handle({ ...request, secrets: services.vault, translation: translationFor(request.branch, services) }),
    }));
}

/**
 * The job handlers of all features, by job type. Each runs on the branch that enqueued the job, as the system user,
 * with its writes attributed to its feature.
 */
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

/** The translation services that a feature may use, bound to the branch's project. */
function translationFor({ projectId: project }: Branch, services: Services): Translation {
  return {
    translator: (service) => services.translator({ service, project }),
    currency: async (service) => (await services.descriptors.read(service)).configuration.price?.currency,
    glossary: () => services.glossaries.load(project),
    remember: (sentences, by) => services.memory.approveInFields(project, sentences, by),
    readXliff,
    writeXliff,
  };
}
