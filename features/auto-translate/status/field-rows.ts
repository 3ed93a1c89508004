import { formatPath, type JsonValue } from 'dragoman-cms/feature';
import { editorOf, type Note } from '../merge/notes.ts';
import type { Place } from '../merge/types.ts';
import type { Plan } from '../plan.ts';
import type { State } from '../records.ts';

/** One field of a translation beside its source. */
export type FieldRow = {
  /** In the translation. */
  path: string;
  /** In the master; absent for a field that only the translation has. */
  sourcePath?: string;
  source?: JsonValue;
  value?: JsonValue;
  /** False for a value that is copied. */
  translatable: boolean;
  format?: string;
  writtenBy: 'machine' | 'person';
  editor?: string;
  locked: boolean;
  pseudo: boolean;
  state: State;
  /** What the value was made from, when that is no longer the source. */
  oldSource?: JsonValue;
  suggestion?: JsonValue;
  problem?: Note['problem'];
};

export function toRow(plan: Plan, { path, source, value, note, rules }: Place): FieldRow {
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
