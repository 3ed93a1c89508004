import { formatPath } from 'dragoman-cms/feature';
import type { FieldRow } from 'dragoman-cms/translation';
import { editorOf } from '../merge/notes.ts';
import type { Place } from '../merge/types.ts';
import type { TranslationPlan } from '../plan.ts';

/** Describes a field of the merge as the API returns it. */
export function toFieldRow(plan: TranslationPlan, { path, source, value, note, rules }: Place): FieldRow {
  const text = source === undefined ? undefined : rules.text();
  const editor = editorOf(note);
  const isStale = note.behind && (note.locked || note.held);
  const isWaiting = note.due && (plan.isPaused ? 'stale' : 'pending');
  return {
    path: formatPath(path),
    sourcePath: source === undefined ? undefined : formatPath(rules.path),
    source,
    value,
    translatable: text !== undefined,
    reason: source === undefined || text ? undefined : rules.whyCopied(),
    format: text?.format,
    writtenBy: editor === undefined ? 'machine' : 'person',
    editor,
    locked: note.locked === true,
    pseudo: note.pseudo === true,
    state: isStale ? 'stale' : note.problem && !note.due ? 'failed' : isWaiting || 'current',
    oldSource: note.behind?.source,
    suggestion: note.suggestion?.value,
    problem: note.problem,
  };
}
