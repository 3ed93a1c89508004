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
import { AUTO_TRANSLATE, TRANSLATION, targetOf } from '../config.ts';
import { masterKey } from '../records.ts';
import { enrol, MEMBERS } from './cohorts.ts';

export const CENSUS_JOB = 'count-masters';
export const ENROL_JOB = 'count-master';

const NODES_AT_ONCE = 200;
const CENSUS = { type: CENSUS_JOB, key: 'all', background: true };
const START = { ofMembers: false, after: '' };

/** How far each branch's census is. */
export const CENSUS_PLACES: Collection<typeof START> = { name: 'translation-census' };

/** A definition can make masters of many nodes without a write to any. They are counted, and nothing is translated. */
export const countAfterDefinition = defineInterceptor({
  on: ['update'],
  when: redefinesFeatures,
  async run({ changes }, next) {
    await next();
    changes.records.put(CENSUS_PLACES, changes.branch.key, START);
    changes.enqueue(CENSUS);
  },
});

/** A translation that a person adds or deletes moves its master to another cohort. */
export const countAfterTranslation = defineInterceptor({
  on: ['create', 'update', 'delete'],
  when: ({ operation, features, featuresBefore, by }) =>
    TRANSLATION in features && !(operation === 'update' && TRANSLATION in featuresBefore) && by !== AUTO_TRANSLATE,
  async run({ node, changes }, next) {
    await next();
    const master = targetOf(node)?.master;
    if (master) changes.enqueue({ type: ENROL_JOB, key: master, payload: { master } });
  },
});

export async function enrolMaster({ branch, payload }: FeatureJob): JobResult {
  await branch.write((changes) => enrol(changes, String(payload.master)));
}

export async function isCounting(branch: Branch): Promise<boolean> {
  const job = await branch.job(CENSUS.type, CENSUS.key);
  return job !== undefined && job.state !== 'FINISHED';
}

/** Enrols a page of nodes at each turn. Then it goes through the members, for those whose node has gone. */
export async function takeCensus({ branch }: FeatureJob): JobResult {
  const { ofMembers, after } = (await branch.store.get(CENSUS_PLACES, branch.key))?.data ?? START;
  const ids: string[] = [];
  for await (const id of ofMembers ? memberIds(branch, after) : nodeIds(branch, after))
    if (ids.push(id) === NODES_AT_ONCE) break;
  const last = ids[NODES_AT_ONCE - 1];
  await branch.write(async (changes) => {
    for (const id of ids) {
      await yieldToRequests();
      if (!ofMembers || !(await branch.find(id))) await enrol(changes, id);
    }
    changes.records.put(CENSUS_PLACES, branch.key, { ofMembers: ofMembers || !last, after: last ?? '' });
  });
  return ofMembers && !last ? undefined : { next: 'continue' };
}

async function* nodeIds(branch: Branch, after: string): AsyncGenerator<string> {
  for await (const node of branch.scan({}, { after })) if (!node._features[TRANSLATION]) yield node._doc;
}

async function* memberIds(branch: Branch, after: string): AsyncGenerator<string> {
  for await (const { data } of scanRecords(branch.store, MEMBERS, { branch: branch.key }, masterKey(branch, after)))
    yield data.master;
}
