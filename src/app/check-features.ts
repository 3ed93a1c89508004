import { DragomanError } from '../base/errors.ts';
import { CORE_BRANCH_ROUTES } from '../http/routes/content/index.ts';
import { WAKE_JOB } from '../jobs/queue.ts';
import { CORE_DEFINITIONS, DEFINITION_KINDS } from '../repository/definitions/definition.ts';
import { Dictionary } from '../repository/definitions/dictionary.ts';
import { RETENTION_JOB } from '../repository/retention/retention.ts';
import { checkDefinition, checkDefinitionShape } from './check-definition.ts';
import type { LoadedFeature } from './load-features.ts';

/**
 * Throws at start-up if two features, or a feature and the server, use the same definition, job type, collection or
 * route, or if a user's feature has an invalid definition.
 */
export function checkFeatures(features: LoadedFeature[]): void {
  refuseNameClashes(features);
  refuseHiddenRoutes(features);
  // Built-in definitions are not checked: compiling their schemas would slow every start.
  const custom = features.flatMap(({ definitions, isBuiltIn }) =>
    isBuiltIn ? [] : definitions.map(checkDefinitionShape),
  );
  const dictionary = new Dictionary([...CORE_DEFINITIONS, ...features.flatMap(({ definitions }) => definitions)]);
  for (const definition of custom) checkDefinition(definition, dictionary, features);
}

function refuseNameClashes(features: LoadedFeature[]): void {
  const core = [
    ...[...DEFINITION_KINDS, ...CORE_DEFINITIONS.map(({ _qname }) => _qname)].map((qname) => `definition ${qname}`),
    ...[WAKE_JOB, RETENTION_JOB].map((type) => `job type "${type}"`),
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
}

/** Routes are matched in order, so this refuses a route whose every request an earlier route would take. */
function refuseHiddenRoutes(features: LoadedFeature[]): void {
  const earlier = CORE_BRANCH_ROUTES.map(({ method, path }) => ({ method, path, owner: 'the server' }));
  for (const { qname, routes = [] } of features) {
    for (const { method, prefix = '', path: own } of routes) {
      const path = prefix + own;
      const parts = path.split('/');
      const covers = (others: string[]): boolean =>
        others.length === parts.length && others.every((part, at) => part.startsWith(':') || part === parts[at]);
      const shadowing = earlier.find((it) => it.method === method && covers(it.path.split('/')));
      if (shadowing)
        throw new DragomanError('invalid', `The route ${method} ${path} of ${qname} is taken by ${shadowing.owner}`);
      earlier.push({ method, path, owner: qname });
    }
  }
}
