import { SYSTEM } from '../base/actor.ts';
import { DragomanError } from '../base/errors.ts';
import type { Logger } from '../base/log.ts';
import type { BranchRoute } from '../http/branch-route.ts';
import type { Parts } from '../http/parts.ts';
import { contentRoutes } from '../http/routes/content/index.ts';
import type { JobHandler } from '../jobs/job.ts';
import { WAKE_JOB } from '../jobs/queue.ts';
import { CORE_DEFINITIONS, DEFINITION_KINDS } from '../repository/definitions/definition.ts';
import { Dictionary } from '../repository/definitions/dictionary.ts';
import type { Repositories } from '../repository/repositories.ts';
import type { Services } from '../services/services.ts';
import { checkDefinition, checkDefinitionShape } from './check-definition.ts';
import type { LoadedFeature } from './load-features.ts';
import { translationFor } from './translation-for.ts';

const BRANCH = '/repositories/:repository/branches/:branch';

/** Refuses features that claim one name, and so would hide each other, or whose definitions do not hold together. */
export function refuseClashes(features: LoadedFeature[]): void {
  const core = [
    ...[...DEFINITION_KINDS, ...CORE_DEFINITIONS.map(({ _qname }) => _qname)].map((qname) => `definition ${qname}`),
    `job type "${WAKE_JOB}"`,
  ];
  const owners = new Map(core.map((name) => [name, 'the server']));
  for (const { qname, definitions, jobs = {}, collections = [] } of features) {
    for (const name of [
      ...definitions.map(({ _qname }) => `definition ${_qname}`),
      ...Object.keys(jobs).map((type) => `job type "${type}"`),
      ...collections.map((collection) => `collection "${collection.name}"`),
    ]) {
      if (owners.has(name))
        throw new DragomanError('invalid', `Both ${owners.get(name)} and ${qname} have the ${name}`);
      owners.set(name, qname);
    }
  }
  refuseHiddenRoutes(features);
  // Compiling the built-in schemas would only slow each start.
  const own = features.flatMap(({ definitions, isBuiltIn }) =>
    isBuiltIn ? [] : definitions.map(checkDefinitionShape),
  );
  const dictionary = new Dictionary([...CORE_DEFINITIONS, ...features.flatMap(({ definitions }) => definitions)]);
  for (const definition of own) checkDefinition(definition, dictionary, features);
}

/** Routes are tried in order, so one that an earlier one always matches would never be reached. */
function refuseHiddenRoutes(features: LoadedFeature[]): void {
  // Only their methods and paths are read, for which they need no parts.
  const earlier = contentRoutes({} as Parts).map(({ method, path }) => ({ method, path, owner: 'the server' }));
  for (const { qname, routes = [] } of features) {
    for (const { method, path } of routes) {
      const steps = `${BRANCH}${path}`.split('/');
      const covers = (others: string[]): boolean =>
        others.length === steps.length && others.every((step, at) => step.startsWith(':') || step === steps[at]);
      const rival = earlier.find((it) => it.method === method && covers(it.path.split('/')));
      if (rival)
        throw new DragomanError('invalid', `The route ${method} ${path} of ${qname} is taken by ${rival.owner}`);
      earlier.push({ method, path: `${BRANCH}${path}`, owner: qname });
    }
  }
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
