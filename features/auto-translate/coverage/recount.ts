/** The jobs that assign masters to coverage groups when no translation job would do so. */
import {
  type Branch,
  type Collection,
  defineInterceptor,
  type FeatureJob,
  type JobResult,
  redefinesFeatures,
  scanRecords,
  yieldToRequests,
} from 'dragoman-cms/feature';
import { targetOf } from 'dragoman-cms/features/translation';
import { AUTO_TRANSLATE, TRANSLATION } from '../config.ts';
import { masterKey } from '../records.ts';
import { assignGroup, GROUP_MEMBERS } from './groups.ts';

export const RECOUNT_JOB = 'count-masters';
export const ASSIGN_JOB = 'count-master';

const NODES_AT_ONCE = 200;
const RECOUNT = { type: RECOUNT_JOB, key: 'all', background: true };
/** A recount has two phases: all nodes, then (`ofMembers`) all group members. `after` is the last id handled. */
const START = { ofMembers: false, after: '' };

/** The cursor of each branch's recount. "census" is the stored name for a recount. */
export const RECOUNT_CURSORS: Collection<typeof START> = { name: 'translation-census' };

/**
 * Restarts the recount when a definition changes features, since that can turn many nodes into masters without a write
 * to any. They are only counted; nothing is translated.
 */
export const recountAfterDefinition = defineInterceptor({
  on: ['update'],
  when: redefinesFeatures,
  async run({ changes }, next) {
    await next();
    changes.records.put(RECOUNT_CURSORS, changes.branch.key, START);
    changes.enqueue(RECOUNT);
  },
});

/** Reassigns a master when anyone but this feature adds or deletes one of its translations. */
export const assignAfterTranslation = defineInterceptor({
  on: ['create', 'update', 'delete'],
  when: ({ operation, features, featuresBefore, by }) =>
    TRANSLATION in features && !(operation === 'update' && TRANSLATION in featuresBefore) && by !== AUTO_TRANSLATE,
  async run({ node, changes }, next) {
    await next();
    const master = targetOf(node)?.master;
    if (master) changes.enqueue({ type: ASSIGN_JOB, key: master, payload: { master } });
  },
});

/** The job that assigns one master to its coverage group. */
export async function assignMaster({ branch, payload }: FeatureJob): JobResult {
  await branch.write((changes) => assignGroup(changes, String(payload.master)));
}

/** Whether a recount has yet to finish. */
export async function isRecounting(branch: Branch): Promise<boolean> {
  const job = await branch.job(RECOUNT.type, RECOUNT.key);
  return job !== undefined && job.state !== 'FINISHED';
}

/**
 * The recount job, which handles one page each time it runs. It assigns every node to its group, and then removes the
 * members whose node has been deleted.
 */
export async function recount({ branch }: FeatureJob): JobResult {
  const { ofMembers, after } = (await branch.store.get(RECOUNT_CURSORS, branch.key))?.data ?? START;
  const ids: string[] = [];
  for await (const id of ofMembers ? memberIds(branch, after) : nodeIds(branch, after))
    if (ids.push(id) === NODES_AT_ONCE) break;
  const last = ids[NODES_AT_ONCE - 1];
  await branch.write(async (changes) => {
    for (const id of ids) {
      await yieldToRequests();
      if (!ofMembers || !(await branch.find(id))) await assignGroup(changes, id, { isRecount: true });
    }
    changes.records.put(RECOUNT_CURSORS, branch.key, { ofMembers: ofMembers || !last, after: last ?? '' });
  });
  return ofMembers && !last ? undefined : { next: 'continue' };
}

async function* nodeIds(branch: Branch, after: string): AsyncGenerator<string> {
  for await (const node of branch.scan({}, { after })) if (!node._features[TRANSLATION]) yield node._doc;
}

async function* memberIds(branch: Branch, after: string): AsyncGenerator<string> {
  for await (const { data } of scanRecords(
    branch.store,
    GROUP_MEMBERS,
    { branch: branch.key },
    masterKey(branch, after),
  ))
    yield data.master;
}
