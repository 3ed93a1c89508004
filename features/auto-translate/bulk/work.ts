import type { Branch } from 'dragoman-cms/feature';
import type { Glossary } from '../glossary-terms.ts';
import type { OpenTasks } from '../jobs/master-sync.ts';
import { findInState } from '../merge/state.ts';
import type { Task } from '../merge/types.ts';
import type { TranslationPlan } from '../plan.ts';
import { previewMerge } from '../reconcile/stored.ts';
import { fieldStates, findProgress, type Progress } from '../records.ts';
import type { SelectedMaster } from '../selection.ts';

/**
 * Yields each selected target of a master that is not up to date. `tasks` is empty for one that needs a commit but has
 * no text to translate. Nothing is stored.
 */
export async function* workFor(
  branch: Branch,
  { plan, targets }: SelectedMaster,
  glossary: Glossary,
): AsyncGenerator<OpenTasks> {
  // All translations that have not been started need the same tasks, so those are computed once.
  let initialTasks: Task[] | undefined;
  for (const target of plan.isPaused ? [] : targets) {
    const progress = await findProgress(branch, target);
    const isSettled = isMerged(plan, progress);
    if (isSettled && glossary.isEmpty && !findInState(fieldStates(progress).draft, (it) => it.origin?.terms)) continue;
    const tasks = (!progress && initialTasks) || (await previewMerge(branch, plan, progress, { glossary })).tasks;
    if (!progress) initialTasks = tasks;
    if (!isSettled || tasks.length > 0) yield { target, tasks, existed: progress?.translationId !== undefined };
  }
}

/** Whether a save's job would find nothing to do. */
function isMerged({ master, policy }: TranslationPlan, progress: Progress | undefined): boolean {
  if (!progress?.translationId || progress.fault || progress.state === 'pending' || progress.state === 'stale')
    return false;
  return progress.seen === master._system.changeset && progress.policy === policy;
}
