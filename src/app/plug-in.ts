import { SYSTEM } from '../base/actor.ts';
import { DragomanError } from '../base/errors.ts';
import type { Logger } from '../base/log.ts';
import { checker, refuseProblems } from '../base/validation.ts';
import type { BranchRoute } from '../http/branch-route.ts';
import type { JobHandler } from '../jobs/job.ts';
import { WAKE_JOB } from '../jobs/queue.ts';
import {
  CORE_DEFINITIONS,
  DEFINITION_KINDS,
  DEFINITION_SCHEMA,
  type Definition,
} from '../repository/definitions/definition.ts';
import { Dictionary } from '../repository/definitions/dictionary.ts';
import type { Repositories } from '../repository/repositories.ts';
import type { Services } from '../services/services.ts';
import type { LoadedFeature } from './load-features.ts';
import { translationFor } from './translation-for.ts';

/** Refuses features that claim one name, and so would hide each other, or whose definitions do not hold together. */
export function refuseClashes(features: LoadedFeature[]): void {
  const core = [
    ...[...DEFINITION_KINDS, ...CORE_DEFINITIONS.map(({ _qname }) => _qname)].map((qname) => `definition ${qname}`),
    `job type "${WAKE_JOB}"`,
  ];
  const owners = new Map(core.map((name) => [name, 'the server']));
  for (const { qname, definitions, jobs = {}, collections = [], routes = [] } of features) {
    for (const name of [
      ...definitions.map(({ _qname }) => `definition ${_qname}`),
      ...Object.keys(jobs).map((type) => `job type "${type}"`),
      ...collections.map((collection) => `collection "${collection.name}"`),
      ...routes.map(routeName),
    ]) {
      if (owners.has(name))
        throw new DragomanError('invalid', `Both ${owners.get(name)} and ${qname} have the ${name}`);
      owners.set(name, qname);
    }
  }
  // Compiling the built-in schemas would only slow each start.
  const all = features.flatMap(({ definitions }) => definitions);
  const own = features.flatMap(({ definitions, isBuiltIn }) => (isBuiltIn ? [] : definitions));
  checkDefinitions(new Dictionary([...CORE_DEFINITIONS, ...all]), own, features);
}

/** Holds some definitions of a dictionary to all that a save of them would be held to. */
export function checkDefinitions(dictionary: Dictionary, definitions: Definition[], features: LoadedFeature[]): void {
  for (const definition of definitions) checker(`The definition ${definition._qname}`, DEFINITION_SCHEMA)(definition);
  for (const definition of definitions) {
    dictionary.check(definition);
    refuseProblems(`The definition ${definition._qname}`, dictionary.presetProblems(definition));
    for (const feature of features) feature.checkDefinition?.(definition, dictionary);
  }
}

/** The names of a route's parameters make no difference to what it matches. */
function routeName({ method, path }: Pick<BranchRoute, 'method' | 'path'>): string {
  return `route ${method} ${path.replace(/:\w+/g, '*')}`;
}

export function featureRoutes(features: LoadedFeature[], services: Services): BranchRoute[] {
  return features
    .flatMap(({ routes = [] }) => routes)
    .map((route) => ({
      ...route,
      handle: (request) => route.handle({ ...request, translation: translationFor(request.branch, services) }),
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
        const branch = await repositories.branch({ key, feature, caller: { actor: SYSTEM }, guard: job.fence });
        return handle({ ...job, branch, log, translation: translationFor(branch, services) });
      });
    }
  }
  return handlers;
}
