import {
  type Changes,
  defineFeature,
  defineInterceptor,
  type FeatureJob,
  hasCode,
  type JobResult,
  redefinesFeatures,
} from 'dragoman-cms/feature';
import { familyNodes } from 'dragoman-cms/features/multilingual';
import { COPIES_CHANGED } from 'dragoman-cms/features/publishable';
import { PINNING } from 'dragoman-cms/features/releases';
import { masterIdOf } from 'dragoman-cms/features/translation';
import { amendRoutes, updateRoutesBeforeCommit } from './claims.ts';
import { configOf, pathFor, ROUTABLE } from './pattern.ts';
import { DELETED_PATHS, PATHS, pathId, ROUTES, routesId, routesOf, stagedRoutesOf } from './records.ts';
import { assignSlug } from './slugs.ts';

const REROUTE_JOB = 'update-paths';

const onPublishing = defineInterceptor({
  on: ['announce'],
  when: ({ event }) => event === COPIES_CHANGED,
  async run({ node, changes }, next) {
    await next();
    updateRoutesBeforeCommit(changes, node._doc);
  },
});

const onPinning = defineInterceptor({
  on: ['announce'],
  when: ({ event, features }) => event === PINNING && ROUTABLE in features,
  async run({ node, detail, changes }, next) {
    await next();
    await amendRoutes(changes, node._doc, () => ({ isPinned: detail.isPinned === true }));
    updateRoutesBeforeCommit(changes, node._doc);
  },
});

/** The translations that a master has when it becomes routable, or changes its pattern, may need new slugs. */
const onConfigChange = defineInterceptor({
  on: ['update'],
  when: ({ node, features, featuresBefore }) =>
    !masterIdOf(node) && JSON.stringify(configOf(features)) !== JSON.stringify(configOf(featuresBefore)),
  async run({ node, featuresBefore, changes }, next) {
    await next();
    await reroute(changes, node._doc, !configOf(featuresBefore));
  },
});

/** A definition can add the feature or change a pattern without a write to any node. */
const onDefinitionChange = defineInterceptor({
  on: ['update'],
  when: redefinesFeatures,
  async run({ changes, dictionary: before }, next) {
    await next();
    const { store, key } = changes.branch;
    const hasRoutes = (await store.query(ROUTES, { filter: { branch: key }, limit: 1 })).length > 0;
    if (hasRoutes || before.implies(ROUTABLE) || (await changes.dictionary()).implies(ROUTABLE))
      changes.enqueue({ type: REROUTE_JOB, key: 'all' });
  },
});

/** Saves those nodes of a family that need a slug: they have none, or another node has their path. */
async function reroute(changes: Changes, masterId: string, isNew: boolean): Promise<void> {
  const master = await changes.find(masterId);
  const config = master && configOf((await changes.dictionary()).featuresOf(master));
  updateRoutesBeforeCommit(changes, masterId);
  if (!master || !config) return;
  for (const [locale, node] of await familyNodes(changes, master, { drafts: true })) {
    const path = typeof node.slug === 'string' && pathFor(config, locale, node.slug);
    const held = path && (await changes.records.get(PATHS, pathId(changes.branch, path)));
    const isOwn = held && held.master === masterId && held.locale === locale;
    if (!isOwn && (isNew || !path || held)) await changes.update(node._doc, node);
  }
}

/** A node that cannot be saved as it is keeps no other from getting its path. The job then ends in an error naming it. */
async function rerouteAll({ branch }: FeatureJob): JobResult {
  const dictionary = await branch.dictionary();
  let error: string | undefined;
  for await (const node of branch.scan({})) {
    if (masterIdOf(node) || node._type.startsWith('d:')) continue;
    if (!configOf(dictionary.featuresOf(node)) && (await routesOf(branch, [node._doc])).size === 0) continue;
    try {
      await branch.write(async (changes) => reroute(changes, node._doc, !(await stagedRoutesOf(changes, node._doc))));
    } catch (cause) {
      if (!hasCode(cause, 'invalid') && !hasCode(cause, 'conflict')) throw cause;
      error ??= `Node ${node._doc} got no path: ${cause.message}`;
    }
  }
  return error ? { next: 'park', error } : undefined;
}

/**
 * Paths on a site. `slugs.ts` gives each node that is written a slug whose path is free. At the end of the commit,
 * `claims.ts` records the family's paths, for its drafts and for what readers get.
 */
export default defineFeature({
  collections: [ROUTES, PATHS, DELETED_PATHS],
  interceptors: [onConfigChange, assignSlug, onPublishing, onPinning, onDefinitionChange],
  jobs: { [REROUTE_JOB]: rerouteAll },
  retention: {
    async forget({ branch, records }, master) {
      const id = routesId(branch, master);
      if (await records.get(DELETED_PATHS, id)) records.delete(DELETED_PATHS, id);
    },
  },
});
