import { type Branch, contentOf, type JsonObject } from 'dragoman-cms/feature';
import type { TranslationState } from 'dragoman-cms/translation';
import { merge } from '../merge/merge.ts';
import { findNote, type Note } from '../merge/notes.ts';
import type { Walk } from '../merge/types.ts';
import type { TranslationPlan } from '../plan.ts';
import type { Progress } from '../records.ts';

export type Documents = { seen: JsonObject; source: JsonObject; value: JsonObject; notes: Note };
export type Advance = Pick<Walk, 'tasks' | 'replaced'> & { content: JsonObject; notes: Note };

/** The master's properties at the last merge. */
export async function seenContent(
  branch: Branch,
  { master }: TranslationPlan,
  progress: Progress | undefined,
): Promise<JsonObject> {
  if (!progress?.translationId) return {};
  return contentOf(
    progress.seen === master._system.changeset ? master : await branch.version(master._doc, progress.seen),
  );
}

/** Merges whole documents, and stores nothing. */
export function advance(
  plan: TranslationPlan,
  { notes, ...documents }: Documents,
  options: Partial<Omit<Walk, 'tasks' | 'replaced'>> = {},
): Advance {
  const walk: Walk = { answers: new Map(), ...options, tasks: [], replaced: [] };
  const merged = merge(
    {
      ...documents,
      note: notes,
      rules: plan.rulesFor(documents.source),
      seenRules: () => plan.rulesFor(documents.seen),
      path: [],
    },
    walk,
  );
  return { content: merged.value as JsonObject, notes: merged.note, tasks: walk.tasks, replaced: walk.replaced };
}

export function stateOf(plan: TranslationPlan, { notes, tasks }: Advance): TranslationState {
  if (tasks.length > 0 && !plan.isPaused) return 'pending';
  if (findNote(notes, ({ problem }) => problem)) return 'failed';
  return findNote(notes, ({ behind, due }) => behind || due) ? 'stale' : 'current';
}
