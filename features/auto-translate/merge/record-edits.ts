import { isDeepStrictEqual } from 'node:util';
import { isObject, valueAt } from 'dragoman-cms/feature';
import { isContainer } from '../field-rules.ts';
import { align } from './align.ts';
import { childNote, type Edit, hasSeveralParagraphs, machineOf, type Note, withChildren } from './notes.ts';
import type { Value } from './types.ts';

/** The notes of a translation after a person has changed it from `before` to `after`. */
export function recordEdits(note: Note, before: Value, after: Value, edit: Edit): Note {
  if (isDeepStrictEqual(before, after)) return note;
  if (!isContainer(before) || !isContainer(after)) return editField(note, before, edit);
  if (isObject(before) && isObject(after)) {
    const keys = new Set([...Object.keys(before), ...Object.keys(after), ...Object.keys(note.children ?? {})]);
    return withChildren(
      note,
      [...keys].map((key) => [
        key,
        recordEdits(childNote(note, key), valueAt(before, [key]), valueAt(after, [key]), edit),
      ]),
    );
  }
  if (!Array.isArray(before) || !Array.isArray(after)) return editField(note, before, edit);
  const moves = align(before, after, { loosely: true });
  const isRearranged = moves.length !== before.length || moves.some((from, index) => from !== index);
  const sources = isRearranged ? moves.map((from) => (from < 0 ? from : (note.sources?.[from] ?? from))) : note.sources;
  return withChildren(
    { ...note, sources },
    moves.map((from, index) => [index, recordEdits(childNote(note, from), before[from], after[index], edit)]),
  );
}

function editField(note: Note, before: Value, edit: Edit): Note {
  const stays = note.locked || note.held;
  const machine = note.behind ? machineOf(note) : note.edit ? note.edit.machine : before;
  const edited: Note = { locked: note.locked, edit: { ...edit, machine }, act: 'edit' };
  const isOvertaken = !stays && note.due && hasSeveralParagraphs(note.behind?.source);
  return isOvertaken ? { ...edited, held: true, behind: note.behind, due: 'update' } : edited;
}
