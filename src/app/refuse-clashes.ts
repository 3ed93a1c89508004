import { DragomanError } from '../base/errors.ts';
import { CORE_BRANCH_ROUTES } from '../http/routes/content/index.ts';
import { WAKE_JOB } from '../jobs/queue.ts';
import { CORE_DEFINITIONS, DEFINITION_KINDS } from '../repository/definitions/definition.ts';
import { Dictionary } from '../repository/definitions/dictionary.ts';
import { checkDefinition, checkDefinitionShape } from './check-definition.ts';
import type { LoadedFeature } from './load-features.ts';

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
  const earlier = CORE_BRANCH_ROUTES.map(({ method, path }) => ({ method, path, owner: 'the server' }));
  for (const { qname, routes = [] } of features) {
    for (const { method, path } of routes) {
      const steps = path.split('/');
      const covers = (others: string[]): boolean =>
        others.length === steps.length && others.every((step, at) => step.startsWith(':') || step === steps[at]);
      const rival = earlier.find((it) => it.method === method && covers(it.path.split('/')));
      if (rival)
        throw new DragomanError('invalid', `The route ${method} ${path} of ${qname} is taken by ${rival.owner}`);
      earlier.push({ method, path, owner: qname });
    }
  }
}
