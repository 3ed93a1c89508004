/** Keeps each node's index labels equal to the grid cells of its `loc`. */
import {
  type Changes,
  type ContentNode,
  defineInterceptor,
  type FeatureJob,
  type Filter,
  type JobResult,
  redefinesFeatures,
} from 'dragoman-cms/feature';
import { translationsOf } from 'dragoman-cms/features/multilingual';
import { COPIES_CHANGED } from 'dragoman-cms/features/publishable';
import { masterIdOf } from 'dragoman-cms/features/translation';
import { cellsOf, coverOf } from './grid.ts';
import { type Box, isPoint } from './sphere.ts';

export const RELABEL_JOB = 'index-locations';

const GEOLOCATION = 'f:geolocation';
const PREFIX = 'geo:';
const NODES_PER_COMMIT = 100;

/** A filter on labels that matches every indexed node in the box, and some just outside it. */
export function boxScope(box: Box): Filter {
  return { labels: { $in: coverOf(box).map((cell) => PREFIX + cell) } };
}

/** Relabels a node that is written. When a master gains or loses the feature, its translations are relabelled too. */
export const relabelOnWrite = defineInterceptor({
  on: ['create', 'update', 'touch', 'approve'],
  when: ({ node, before, features, featuresBefore }) =>
    GEOLOCATION in features ||
    GEOLOCATION in featuresBefore ||
    ('f:translation' in features && (node.loc ?? before?.loc) !== undefined),
  async run({ node, before, features, featuresBefore, changes }, next) {
    await next();
    // Deferred, because a changed `loc` needs no approval and may be copied to the approved copy later in this commit.
    changes.beforeCommit(PREFIX + node._doc, () => relabel(changes, node._doc));
    if (!before || GEOLOCATION in features === GEOLOCATION in featuresBefore) return;
    for (const { id } of await translationsOf(changes, node._doc)) await relabel(changes, id);
  },
});

export const relabelOnPublishing = defineInterceptor({
  on: ['announce'],
  when: ({ event }) => event === COPIES_CHANGED,
  async run({ node, changes }, next) {
    await next();
    await relabelPublished(changes, node._doc);
  },
});

/** Enqueues a full relabelling, since a definition can add or remove the feature without a write to any node. */
export const relabelOnDefinitionChange = defineInterceptor({
  on: ['update'],
  when: redefinesFeatures,
  async run({ changes, dictionary: before }, next) {
    await next();
    if (before.implies(GEOLOCATION) || (await changes.dictionary()).implies(GEOLOCATION))
      changes.enqueue({ type: RELABEL_JOB, key: 'all', background: true });
  },
});

/** The job that relabels every node with a `loc`. */
export async function relabelAll({ branch }: FeatureJob): JobResult {
  const batch: string[] = [];
  const commit = (ids: string[]): Promise<void> =>
    branch.write(async (changes) => {
      for (const id of ids) {
        await relabel(changes, id);
        await relabelPublished(changes, id);
      }
    });
  for await (const { _doc } of branch.scan({ 'loc.lat': { $exists: true } })) {
    if (batch.push(_doc) === NODES_PER_COMMIT) await commit(batch.splice(0));
  }
  await commit(batch);
}

async function relabel(changes: Changes, id: string): Promise<void> {
  const node = await changes.find(id);
  if (!node) return;
  const isIndexed = await hasFeature(changes, node);
  const cellsFor = (it?: ContentNode): string[] => (isIndexed && isPoint(it?.loc) ? cellsOf(it.loc) : []);
  await changes.label(id, PREFIX, cellsFor(node));
  if (node._system.approved)
    await changes.label(id, PREFIX, cellsFor(await changes.findApproved(id)), { approved: true });
}

/** Labels the published copies of a master and its translations, by their own places and the published version's features. */
async function relabelPublished(changes: Changes, masterId: string): Promise<void> {
  const master = await changes.findPublished(masterId);
  if (!master || masterIdOf(master)) return;
  const isIndexed = GEOLOCATION in (await changes.dictionary()).featuresOf(master);
  for (const { id } of [{ id: masterId }, ...(await translationsOf(changes, masterId))]) {
    const loc = (await changes.findPublished(id))?.loc;
    await changes.label(id, PREFIX, isIndexed && isPoint(loc) ? cellsOf(loc) : [], { published: true });
  }
}

/** For a translation, the master's features decide: a localized query must find it exactly when it finds the master. */
async function hasFeature(changes: Changes, node: ContentNode): Promise<boolean> {
  const masterId = masterIdOf(node);
  const master = masterId ? await changes.find(masterId) : undefined;
  return GEOLOCATION in (await changes.dictionary()).featuresOf(master ?? node);
}
