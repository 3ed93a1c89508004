import { type Branch, type ContentNode, contentOf } from 'dragoman-cms/feature';
import type { Target } from '../config.ts';
import type { Place, Task } from '../merge/types.ts';
import type { Plan } from '../plan.ts';
import { PROGRESS, type Progress, progressId } from '../records.ts';
import { advance, seenContent } from './advance.ts';
import { redoRule } from './redo.ts';

export type Standing = { progress?: Progress; translation?: ContentNode };

export async function progressFor(branch: Branch, target: Target): Promise<Progress | undefined> {
  return (await branch.store.get(PROGRESS, progressId(branch, target)))?.data;
}

/** Whether a job would find nothing to do. */
function isUpToDate({ master, policy }: Plan, progress: Progress | undefined): boolean {
  if (!progress?.translationId || progress.fault || progress.state === 'pending') return false;
  return progress.seen === master._system.changeset && progress.policy === policy;
}

export async function standingOf(branch: Branch, target: Target): Promise<Standing> {
  const progress = await progressFor(branch, target);
  return { progress, translation: progress?.translationId ? await branch.find(progress.translationId) : undefined };
}

/** What a merge with the master as it is now would find. Nothing is stored. */
export async function preview(
  branch: Branch,
  plan: Plan,
  { progress, translation }: Standing,
): Promise<{ fields: Place[]; tasks: Task[] }> {
  const fields: Place[] = [];
  const documents = {
    seen: await seenContent(branch, plan, progress),
    source: contentOf(plan.master),
    value: contentOf(translation ?? {}),
    notes: progress?.notes ?? {},
  };
  const { tasks } = advance(plan, documents, {
    redo: redoRule(plan, progress),
    onField: (field) => fields.push(field),
  });
  return { fields, tasks };
}

/** The machine's work for a target; undefined when the translation is up to date. */
export async function workFor(branch: Branch, plan: Plan, target: Target): Promise<Task[] | undefined> {
  if (plan.isPaused || isUpToDate(plan, await progressFor(branch, target))) return undefined;
  return (await preview(branch, plan, await standingOf(branch, target))).tasks;
}
