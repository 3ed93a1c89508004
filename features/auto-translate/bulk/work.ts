import type { Branch } from 'dragoman-cms/feature';
import type { TranslationTarget } from '../config.ts';
import type { Task } from '../merge/types.ts';
import type { TranslationPlan } from '../plan.ts';
import { preview, standingOf } from '../reconcile/preview.ts';
import { findProgress, type Progress } from '../records.ts';
import type { SelectedMaster } from '../selection.ts';

/**
 * What one translation needs. `tasks` is undefined if it is up to date or paused, and empty if it needs a commit but
 * has no text to translate. `exists` says whether its node exists.
 */
export type TranslationWork = { target: TranslationTarget; exists: boolean; tasks: Task[] | undefined };

/** Yields the work for each selected target of a master. Nothing is stored. */
export async function* workFor(branch: Branch, { plan, targets }: SelectedMaster): AsyncGenerator<TranslationWork> {
  const tasksFor = async (progress?: Progress): Promise<Task[]> =>
    (await preview(branch, plan, await standingOf(branch, progress))).tasks;
  // All translations that have not been started need the same tasks, so those are computed once.
  let initialTasks: Task[] | undefined;
  for (const target of targets) {
    const progress = await findProgress(branch, target);
    const isIdle = plan.isPaused || isUpToDate(plan, progress);
    if (!isIdle && !progress) initialTasks ??= await tasksFor();
    const tasks = isIdle ? undefined : progress ? await tasksFor(progress) : initialTasks;
    yield { target, exists: progress?.translationId !== undefined, tasks };
  }
}

/** Whether a job would find nothing to do. */
function isUpToDate({ master, policy }: TranslationPlan, progress: Progress | undefined): boolean {
  if (!progress?.translationId || progress.fault || progress.state === 'pending') return false;
  return progress.seen === master._system.changeset && progress.policy === policy;
}
