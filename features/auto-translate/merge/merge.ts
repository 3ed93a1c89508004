import { isDeepStrictEqual as isSame } from 'node:util';
import { isObject, type JsonObject, type JsonValue, own } from 'dragoman-cms/feature';
import { isContainer } from '../field-rules.ts';
import { align } from './align.ts';
import { arrange } from './arrange.ts';
import { mergeField, noteLoss } from './merge-field.ts';
import { childNote, findNote, type Note, withChildren } from './notes.ts';
import type { Merged, Place, Value, Walk } from './types.ts';

/**
 * A three-way merge: brings into a translation what has changed in its master since it was last seen. It sends
 * nothing. Text that needs the machine is left as tasks, and a later merge with their answers puts it in.
 */
export function merge(place: Place, walk: Walk): Merged {
  const { source, value, note } = place;
  const isRoot = place.path.length === 0;
  const staysWhole = note.locked || note.held || note.act === 'accept' || note.act === 'confirm';
  if (!isRoot && (staysWhole || !(isContainer(source) || source === undefined))) return mergeField(place, walk);

  // Behind a lock that has been lifted, the value still has the shape of an older source.
  const seen = note.behind ? note.behind.source : place.seen;
  const hasLocks = findNote(note, ({ locked }) => locked) !== undefined;
  const fits =
    isRoot || (isContainer(value) && isObject(value) && (isObject(source) || (source === undefined && hasLocks)));
  if (fits) return mergeObject({ ...place, seen }, walk);
  if (Array.isArray(source) && Array.isArray(value) && Array.isArray(seen)) return mergeArray({ ...place, seen }, walk);

  const isPersonsChoice = note.act === 'edit' || (note.edit && isSame(seen, source) && !walk.rewrite);
  if (source === undefined || isPersonsChoice) return mergeField(place, walk);
  if (hasLocks) return mergeField({ ...place, note: { ...note, locked: true } }, walk);
  noteLoss(place, walk);
  const empty = Array.isArray(source) ? [] : {};
  return merge({ ...place, seen: empty, value: empty, note: {} }, walk);
}

function mergeObject(place: Place, walk: Walk): Merged {
  const [seen, source, value] = [place.seen, place.source, place.value].map(
    (it): JsonObject => (isObject(it) ? it : {}),
  );
  const keys = new Set([source, value, seen, place.note.children].flatMap((it) => Object.keys(it ?? {})));
  const children = [...keys].map((key) => {
    const at = (object: JsonObject | undefined): Value => own(object ?? {}, key);
    const child = { seen: at(seen), source: at(source), value: at(value) };
    const rules = place.rules.child(key, child.source ?? null);
    const merged = merge({ ...child, rules, note: handDown(place.note, key, child), path: [...place.path, key] }, walk);
    return {
      key,
      value: merged.value,
      note: child.source === undefined && merged.value === undefined ? {} : merged.note,
    };
  });
  const present = children.filter((it) => it.value !== undefined);
  const isGone = place.source === undefined && present.length === 0;
  return {
    value: isGone ? undefined : Object.fromEntries(present.map((it) => [it.key, it.value])),
    note: withChildren(
      {},
      children.map(({ key, note }) => [key, note]),
    ),
  };
}

function mergeArray(place: Place, walk: Walk): Merged {
  const [seen = [], source = [], value = []] = [place.seen, place.source, place.value] as JsonValue[][];
  const { note } = place;
  const origins = note.edit ? align(seen, value, { loosely: true }) : (note.sources ?? value.map((_, index) => index));
  const isLocked = (index: number): boolean => findNote(childNote(note, index), ({ locked }) => locked) !== undefined;
  const moves = isSame(seen, source) ? [...source.keys()] : align(seen, source);
  const slots = arrange({ origins, moves, reset: walk.rewrite !== undefined, isLocked });
  const kept = new Set(slots.map((slot) => slot.value));
  for (const index of value.keys())
    if (!kept.has(index)) noteLoss({ note: childNote(note, index), path: [...place.path, index] }, walk);

  const items = slots.map((slot, index) => {
    const child = {
      seen: slot.source < 0 ? undefined : seen[moves[slot.source] ?? -1],
      source: source[slot.source],
      value: value[slot.value],
    };
    const rules = place.rules.child(slot.source, child.source ?? null);
    return merge({ ...child, rules, note: handDown(note, slot.value, child), path: [...place.path, index] }, walk);
  });
  const isInStep = slots.length === source.length && slots.every((slot, index) => slot.source === index);
  return {
    value: items.map((item) => item.value ?? null),
    note: withChildren(
      { sources: isInStep ? undefined : slots.map((slot) => slot.source) },
      items.map((item, index) => [index, item.note]),
    ),
  };
}

/** When a person has written a whole object or array, each part that differs from the master's is an edit of theirs. */
function handDown(parent: Note, step: string | number, { seen, value }: Pick<Place, 'seen' | 'value'>): Note {
  const note = childNote(parent, step);
  if (!parent.edit || value === undefined || isSame(value, seen)) return note;
  return { ...note, edit: { by: parent.edit.by, locks: parent.edit.locks }, act: note.act ?? parent.act };
}
