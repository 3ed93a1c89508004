import { type Branch, hasRole } from 'dragoman-cms/feature';
import type { FieldRow, StatusProblem, StatusRow, TranslationState } from 'dragoman-cms/translation';
import type { TranslationTarget } from '../config.ts';
import { TRANSLATE_JOB } from '../jobs/translate-master.ts';
import { findNote } from '../merge/notes.ts';
import { isWanted, serviceFor, type TranslationPlan } from '../plan.ts';
import { fieldsOf } from '../reconcile/preview.ts';
import { type Progress, progressOf } from '../records.ts';
import { toFieldRow } from './field-rows.ts';

/**
 * A status row for each target of the plan. Other existing translations are included with `all`; without it, only those
 * of the served edition, and only if the master has no `f:auto-translate`.
 */
export async function statusOf(branch: Branch, plan: TranslationPlan, all: boolean): Promise<StatusRow[]> {
  // Status describes drafts, so a reader who has the published copy of a master gets none.
  if (plan.master._system.published) return [];
  // Read the job first: the other way round, a job ending between the reads would make translations look missing.
  const job = await branch.job(TRANSLATE_JOB, plan.master._doc);
  const known = await progressOf(branch, plan.master._doc);
  const isBusy = job?.state === 'WAITING' || job?.state === 'RUNNING';
  const others = known.filter(
    (it) => it.translationId && !isWanted(plan, it) && (all || (!plan.config && it.edition === plan.edition)),
  );
  return Promise.all(
    [...plan.targets, ...others].map((target) => {
      const progress = known.find(({ locale, edition }) => locale === target.locale && edition === target.edition);
      return rowOf(branch, plan, target, progress, isBusy);
    }),
  );
}

async function rowOf(
  branch: Branch,
  plan: TranslationPlan,
  target: TranslationTarget,
  progress: Progress | undefined,
  isBusy: boolean,
): Promise<StatusRow> {
  const service = plan.config && isWanted(plan, target) ? serviceFor(plan.config, target.locale) : undefined;
  const problems = progress ? await problemsOf(branch, plan, progress) : [];
  const paused = { path: '', code: 'paused', message: 'No text is translated while the master does not match "when"' };
  const state = service ? followedState(plan, progress, isBusy) : await handMadeState(branch, plan, progress);
  return {
    locale: target.locale,
    edition: target.edition,
    state,
    translationId: progress?.translationId,
    service,
    pseudo: findNote(progress?.notes ?? {}, ({ pseudo }) => pseudo) !== undefined,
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

async function problemsOf(branch: Branch, plan: TranslationPlan, progress: Progress): Promise<StatusProblem[]> {
  const { notes, translationId = '', fault, replaced } = progress;
  const node = findNote(notes, ({ problem, behind }) => problem || behind) && (await branch.find(translationId));
  const fields = node ? await fieldsOf(branch, plan, progress, { node, notes }) : [];
  const message = (by: string, version: string): string =>
    `An edit by ${by} was replaced; version ${version} of the translation has it`;
  const problems = [
    ...(fault ? [fault] : []),
    ...fields
      .filter(({ note }) => note.problem || note.locked || note.held)
      .flatMap((field) => fieldProblems(toFieldRow(plan, field))),
    ...replaced.map(({ path, by, version }) => ({
      path,
      code: 'edit-replaced',
      message: message(by, version),
      version,
    })),
  ];
  // Under review, readers are not to see what the machine suggests.
  return hasRole(branch.caller.actor, 'translator')
    ? problems
    : problems.map(({ path, code, message }) => ({ path, code, message }));
}

function fieldProblems({ path, state, problem, oldSource, source, suggestion }: FieldRow): StatusProblem[] {
  const stale = {
    path,
    code: 'stale',
    message: 'The source has changed since this was written',
    oldSource,
    newSource: source,
    suggestion,
  };
  return [...(state === 'stale' ? [stale] : []), ...(problem ? [{ path, ...problem }] : [])];
}
