import { isDeepStrictEqual as isSame } from 'node:util';
import { DragomanError, formatPath, valueAt } from 'dragoman-cms/feature';
import { isContainer } from '../field-rules.ts';
import { editorOf, findNote, hasSeveralParagraphs, machineOf, type Note } from './notes.ts';
import type { Merged, Place, Walk } from './types.ts';

/** Settles what a person has just done to a value. */
export function settleAct(place: Place, walk: Walk): Merged {
  if (place.note.act !== 'edit') return resolveStale(place, walk);
  const isRestored = place.note.edit?.restores && place.source !== undefined && !walk.latest;
  return isRestored ? afterRestore(place) : { value: place.value, note: afterEdit(place, walk) };
}

/** Reports the hand edits in a value that is about to go. */
export function noteLoss({ note, path }: Pick<Place, 'note' | 'path'>, walk: Walk): void {
  const lost = findNote(note, ({ edit, locked, sources }) => edit || locked || sources);
  if (!lost) return;
  walk.replaced.push({ path: formatPath(path), by: editorOf(lost) ?? 'a person' });
}

/** An edit answers the master as it is at that moment, so no job that is under way will replace it. */
function afterEdit({ seen, source, note, rules }: Place, { latest }: Walk): Note {
  const { act: _, edit, ...rest } = note;
  const isChanged = !isSame(seen, source);
  const newer = latest && valueAt(latest, rules.path);
  const answers = isSame(newer, source) ? undefined : newer;
  const edited: Note = {
    ...rest,
    locked: note.locked ?? edit?.locks,
    edit: edit && { by: edit.by, machine: isChanged || answers !== undefined ? undefined : edit.machine, answers },
  };
  const isOvertaken = isChanged && rules.text() && hasSeveralParagraphs(seen);
  return isOvertaken ? { ...edited, held: true, behind: note.behind ?? { source: seen }, due: 'update' } : edited;
}

/** An old price is not brought back, and old text is stale until someone has looked at it. */
function afterRestore({ source, value, note: { locked, edit }, rules }: Place): Merged {
  if (!locked && !isContainer(source) && !rules.text()) return { value: source, note: {} };
  const restored: Note = { locked: locked ?? edit?.locks, edit: edit && { by: edit.by } };
  return { value, note: isSame(value, source) ? { locked } : { ...restored, held: true, behind: {}, due: 'update' } };
}

function resolveStale({ seen, source, value, note, path }: Place, walk: Walk): Merged {
  const { locked, edit, suggestion, behind, children, sources } = note;
  const refuse = (reason: string): never => {
    throw new DragomanError('conflict', `${formatPath(path)} ${reason}`);
  };
  if (!isSame(seen, source)) refuse('has a newer source; look at it again');
  if (!behind || !(locked || note.held)) refuse('is not stale');
  if (note.act === 'confirm') {
    const inside = isContainer(value) && { children, sources, shape: note.shape ?? behind?.source };
    return { value, note: { locked, edit: edit && { by: edit.by, machine: machineOf(note) }, ...inside } };
  }
  if (source !== undefined && !suggestion) refuse('has no suggestion yet');
  const isLost = (suggestion?.lostEdits ?? true) && !isSame(value, suggestion?.value);
  if (isLost && findNote(note, (it) => it.edit)) noteLoss({ note, path }, walk);
  const kept = edit && suggestion?.machine !== undefined ? { by: edit.by, machine: suggestion.machine } : undefined;
  return { value: suggestion?.value, note: suggestion ? { locked, edit: kept } : {} };
}
