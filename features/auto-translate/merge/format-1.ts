import type { JsonValue } from 'dragoman-cms/feature';
import { type FieldProblem, type FieldState, type Redo, type Status, unlessBlank, withChildren } from './state.ts';

/** What format 1 stored in place of a `FieldState`. It knew who had written a field, but nothing of its sentences. */
export type Note = Pick<FieldState, 'locked' | 'sources' | 'shape'> & {
  /** Stale without a lock. */
  held?: true;
  /** `answers` is the source at the time, for an edit made while the feature was off. */
  edit?: { by: string; machine?: JsonValue; answers?: JsonValue };
  behind?: { source?: JsonValue };
  due?: Redo;
  suggestion?: { value: JsonValue; machine?: JsonValue; lostEdits: boolean };
  problem?: FieldProblem;
  pseudo?: true;
  children?: Record<string, Note>;
};

/** An edit keeps the machine's text that it started from, and is aligned against that when its segments are needed. */
export function upgradeNote(note: Note): FieldState {
  const { locked, sources, shape, edit, pseudo, children = {} } = note;
  const origin = unlessBlank({ editor: edit?.by, machine: edit?.machine, pseudo });
  return withChildren(
    { status: statusOf(note), origin, locked, sources, shape },
    Object.entries(children).map(([key, child]) => [key, upgradeNote(child)]),
  );
}

function statusOf({ locked, held, edit, behind, due, suggestion, problem }: Note): Status | undefined {
  const base = behind?.source;
  // A changed source needs no reason to be translated again.
  const redo = behind && due === 'update' ? undefined : due;
  if (behind && (locked || held)) {
    if (due || !suggestion) return { name: 'stale', base, redo, problem: due ? undefined : problem };
    const { value, machine, lostEdits: losesEdits } = suggestion;
    const origin = machine === undefined ? undefined : { editor: edit?.by, machine };
    return { name: 'stale', base, suggestion: { value, origin, losesEdits } };
  }
  if (edit?.answers !== undefined) return { name: 'pending', base: edit.answers };
  if (locked) return undefined;
  if (problem && !due) return { name: 'failed', base, problem };
  return behind || due ? { name: 'pending', base, redo } : undefined;
}
