import { type Changes, type FeatureJob, type JobResult, mergeOutcomes } from 'dragoman-cms/feature';
import { assignMaster } from '../coverage/recount.ts';
import { isWanted, planFor, type TranslationPlan } from '../plan.ts';
import { PROGRESS, type Progress, progressId, progressOf } from '../records.ts';
import { Attempt } from './attempt.ts';

export const TRANSLATE_JOB = 'auto-translate';

export function enqueueTranslation(changes: Changes, master: string): void {
  changes.enqueue({ type: TRANSLATE_JOB, key: master, payload: { master } });
}

/** Brings every translation of a master up to date with the master as it is now. */
export async function translateMaster(job: FeatureJob): JobResult {
  const { branch } = job;
  const master = await branch.find(String(job.payload.master));
  const plan = master && (await planFor(branch, master));
  await forgetUnwanted(job, plan);
  if (!plan?.config || plan.targets.length === 0) return assignMaster(job);
  const attempt = new Attempt(job, plan, plan.config);

  // First what needs no translation, so that it arrives however the services fare.
  const open = await attempt.begin();
  const services = new Set(open.map(({ target }) => attempt.serviceOf(target)));
  const translateWith = async (service: string): Promise<void> => {
    const own = open.filter(({ target }) => attempt.serviceOf(target) === service);
    await allEnded(own.map(({ target, tasks }) => attempt.translate(target, tasks)));
  };
  const outcomes = await allEnded([...services].map((service) => job.inLane(service, () => translateWith(service))));
  return mergeOutcomes([...outcomes, ...attempt.failures]);
}

/** Like `Promise.all`, but rejects only once all have ended, so that no work outlives its job. */
async function allEnded<T>(promises: Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(promises);
  return Promise.all(promises);
}

/** Drops the progress of translations that were never made and are no longer asked for. */
async function forgetUnwanted({ branch, payload }: FeatureJob, plan: TranslationPlan | undefined): Promise<void> {
  const isUnwanted = (progress?: Progress): boolean =>
    !!progress && !progress.translationId && !(plan && isWanted(plan, progress));
  for (const progress of (await progressOf(branch, String(payload.master))).filter(isUnwanted)) {
    const id = progressId(branch, progress);
    await branch.write(
      async ({ records }) => isUnwanted(await records.get(PROGRESS, id)) && records.delete(PROGRESS, id),
    );
  }
}
