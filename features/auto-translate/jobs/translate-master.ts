import { type Changes, type FeatureJob, type JobResult, mergeOutcomes } from 'dragoman-cms/feature';
import { SERVICES_CHANGED, type ServiceError } from 'dragoman-cms/translation';
import { assignMaster } from '../coverage/recount.ts';
import { isFollowing, isWanted, planFor, type TranslationPlan } from '../plan.ts';
import { PROGRESS, type Progress, progressId, progressOf } from '../records.ts';
import { MasterSync } from './master-sync.ts';

export const TRANSLATE_JOB = 'auto-translate';

export function enqueueTranslation(changes: Changes, master: string): void {
  changes.enqueue({ type: TRANSLATE_JOB, key: master, payload: { master } });
}

/** Brings every translation of a master up to date with the master as it is now. */
export async function translateMaster(job: FeatureJob): JobResult {
  const { branch } = job;
  const master = await branch.find(String(job.payload.master));
  const plan = master && (await planFor(branch, master));
  const known = await progressOf(branch, String(job.payload.master));
  await forgetUnwanted(job, plan, known);
  const others = known.filter((it) => plan && it.translationId && isFollowing(plan, it) && !isWanted(plan, it));
  const targets = [
    ...(plan?.targets ?? []),
    ...others.map(({ master, edition, locale }) => ({ master, edition, locale })),
  ];
  if (!plan || targets.length === 0) return assignMaster(job);
  const sync = new MasterSync(job, plan);

  // First what needs no translation, so that it arrives however the services fare.
  const { open, stored } = await sync.copyValues(targets);
  const translateWith = async (service: string): JobResult => {
    const faults = await allEnded(
      open.filter(({ target }) => sync.serviceOf(target) === service).map((it) => sync.translate(it)),
    );
    return mergeOutcomes(faults.map((fault) => fault && outcomeOf(fault)));
  };
  const services = new Set(open.map(({ target }) => sync.serviceOf(target)));
  // If the commit had to be tried again, it may have found more to translate. The next run does that.
  const started = new Set(open.map(({ target }) => target));
  const rest = stored.then(
    (all): Awaited<JobResult> => (all.every(({ target }) => started.has(target)) ? undefined : { next: 'continue' }),
  );
  const outcomes = await allEnded([
    rest,
    ...[...services].map((service) => job.inLane(service, () => translateWith(service))),
  ]);
  return mergeOutcomes([...outcomes, ...sync.refusals.map((error) => ({ next: 'park' as const, error }))]);
}

/** A passing fault is retried. Any other waits until a service descriptor is saved, or until the time that it names. */
function outcomeOf({ fault, message, retryAt }: ServiceError): Awaited<JobResult> {
  return { next: fault === 'passing' ? 'retry' : 'park', error: message, at: retryAt, waitingFor: SERVICES_CHANGED };
}

/** Like `Promise.all`, but rejects only once all have ended, so that no work outlives its job. */
export async function allEnded<T>(promises: Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(promises);
  return Promise.all(promises);
}

/** Drops the progress of translations that were never made and are no longer asked for. */
async function forgetUnwanted(
  { branch }: FeatureJob,
  plan: TranslationPlan | undefined,
  known: Progress[],
): Promise<void> {
  const isUnwanted = (progress?: Progress): boolean =>
    !!progress && !progress.translationId && !(plan && isWanted(plan, progress));
  for (const progress of known.filter(isUnwanted)) {
    const id = progressId(branch, progress);
    await branch.write(
      async ({ records }) => isUnwanted(await records.get(PROGRESS, id)) && records.delete(PROGRESS, id),
    );
  }
}
