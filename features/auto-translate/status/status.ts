import { type Branch, type FeatureRequest, hasRole } from 'dragoman-cms/feature';
import { type StatusRow, type TranslationState, translationServices } from 'dragoman-cms/translation';
import type { TranslationTarget } from '../config.ts';
import { TRANSLATE_JOB } from '../jobs/translate-master.ts';
import { findInState } from '../merge/state.ts';
import { isFollowing, isWanted, serviceFor, type TranslationPlan } from '../plan.ts';
import { fieldStates, type Progress, progressOf } from '../records.ts';
import { problemsOf } from './problems.ts';

/** A status row for each target of the plan, and for each other translation of the served edition, or with `all` of any. */
export async function statusOf(request: FeatureRequest, plan: TranslationPlan, all: boolean): Promise<StatusRow[]> {
  const { branch } = request;
  // Status describes drafts, so a reader who has the published copy of a master gets none.
  if (plan.master._system.published) return [];
  // Read the job first: the other way round, a job ending between the reads would make translations look missing.
  const job = await branch.job(TRANSLATE_JOB, plan.master._doc);
  const known = await progressOf(branch, plan.master._doc);
  const isBusy = job?.state === 'WAITING' || job?.state === 'RUNNING';
  const others = known.filter((it) => it.translationId && !isWanted(plan, it) && (all || it.edition === plan.edition));
  return Promise.all(
    [...plan.targets, ...others].map((target) => {
      const progress = known.find(({ locale, edition }) => locale === target.locale && edition === target.edition);
      return rowOf(request, plan, target, progress, isBusy);
    }),
  );
}

async function rowOf(
  request: FeatureRequest,
  plan: TranslationPlan,
  target: TranslationTarget,
  progress: Progress | undefined,
  isBusy: boolean,
): Promise<StatusRow> {
  const { branch, actor } = request;
  const service = plan.config && isWanted(plan, target) ? serviceFor(plan.config, target.locale) : undefined;
  const found = progress ? await problemsOf(branch, plan, progress, await translationServices(request).glossary()) : [];
  // Under review, readers are not to see what the machine suggests.
  const problems = hasRole(actor, 'translator')
    ? found
    : found.map(({ path, code, message }) => ({ path, code, message }));
  const paused = { path: '', code: 'paused', message: 'No text is translated while the master does not match "when"' };
  const state = isFollowing(plan, target)
    ? followedState(plan, progress, isBusy)
    : await handMadeState(branch, plan, progress);
  return {
    locale: target.locale,
    edition: target.edition,
    state,
    translationId: progress?.translationId,
    service,
    pseudo: findInState(fieldStates(progress).draft, ({ origin }) => origin?.pseudo) ?? false,
    approved: progress?.isApproved ?? false,
    problems: service && plan.isPaused && state !== 'current' ? [paused, ...problems] : problems,
  };
}

/** The state of a translation that is kept in step. `isBusy` means that the master's job is waiting or running. */
function followedState(
  { master, isPaused }: TranslationPlan,
  progress: Progress | undefined,
  isBusy: boolean,
): StatusRow['state'] {
  const isMerged = progress?.seen === master._system.changeset;
  if (isBusy && !isMerged) return 'pending';
  if (!progress || (isPaused && !progress.translationId)) return 'missing';
  return isMerged || progress.fault ? progress.state : 'stale';
}

/** A translation that nothing keeps in step is stale once its master has been saved after it. */
async function handMadeState(
  branch: Branch,
  { master }: TranslationPlan,
  progress: Progress | undefined,
): Promise<TranslationState> {
  const translation = await branch.find(progress?.translationId ?? '');
  return master._system.modified_on.ms > (translation?._system.modified_on.ms ?? 0) ? 'stale' : 'current';
}
