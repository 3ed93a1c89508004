import { type Branch, type ContentNode, contentOf } from 'dragoman-cms/feature';
import type { Note } from '../merge/notes.ts';
import type { Place, Task } from '../merge/types.ts';
import type { TranslationPlan } from '../plan.ts';
import type { Progress } from '../records.ts';
import { advance, seenContent } from './advance.ts';
import { redoRule } from './redo.ts';

/** A translation as it is stored, if it is. */
export type Standing = { progress?: Progress; translation?: ContentNode };

export async function standingOf(branch: Branch, progress: Progress | undefined): Promise<Standing> {
  return { progress, translation: progress?.translationId ? await branch.find(progress.translationId) : undefined };
}

/** What a merge with the master as it is now would find. Nothing is stored. */
export async function preview(
  branch: Branch,
  plan: TranslationPlan,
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

/** Each field of a translation, or of its approved copy, against the master as it was last merged. */
export async function fieldsOf(
  branch: Branch,
  plan: TranslationPlan,
  progress: Progress,
  { node, notes }: { node: ContentNode; notes: Note },
): Promise<Place[]> {
  const seen = await seenContent(branch, plan, progress);
  const fields: Place[] = [];
  advance(plan, { seen, source: seen, value: contentOf(node), notes }, { onField: (field) => fields.push(field) });
  return fields;
}
