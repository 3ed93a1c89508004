import type { Branch } from 'dragoman-cms/feature';
import type { Target } from '../config.ts';
import type { Task } from '../merge/types.ts';
import type { Plan } from '../plan.ts';
import { preview, standingOf } from '../reconcile/preview.ts';
import { findProgress, type Progress } from '../records.ts';
import type { Selected } from '../selection.ts';

/** `exists` says whether the translation does. `tasks` is undefined when there is nothing to commit for it. */
export type Work = { target: Target; exists: boolean; tasks: Task[] | undefined };

/** The machine's work for each target. */
export async function* workFor(branch: Branch, { plan, targets }: Selected): AsyncGenerator<Work> {
  const tasksFor = async (progress?: Progress): Promise<Task[]> =>
    (await preview(branch, plan, await standingOf(branch, progress))).tasks;
  // It is the same for every translation that is not begun.
  let whole: Task[] | undefined;
  for (const target of targets) {
    const progress = await findProgress(branch, target);
    const isIdle = plan.isPaused || isUpToDate(plan, progress);
    if (!isIdle && !progress) whole ??= await tasksFor();
    const tasks = isIdle ? undefined : progress ? await tasksFor(progress) : whole;
    yield { target, exists: progress?.translationId !== undefined, tasks };
  }
}

/** Whether a job would find nothing to do. */
function isUpToDate({ master, policy }: Plan, progress: Progress | undefined): boolean {
  if (!progress?.translationId || progress.fault || progress.state === 'pending') return false;
  return progress.seen === master._system.changeset && progress.policy === policy;
}
