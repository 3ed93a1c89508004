import { isDeepStrictEqual as isSame } from 'node:util';
import { isObject, type JsonObject, type JsonValue, valueAt } from 'dragoman-cms/feature';
import { isContainer } from '../field-rules.ts';
import { noteLoss } from './acts.ts';
import { align, identityOf } from './align.ts';
import { arrange } from './arrange.ts';
import { mergeField } from './merge-field.ts';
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
  const seen = note.shape ?? (note.behind ? note.behind.source : place.seen);
  const hasLocks = findNote(note, ({ locked }) => locked) !== undefined;
  const fits =
    isRoot || (isContainer(value) && isObject(value) && (isObject(source) || (source === undefined && hasLocks)));
  if (fits) return mergeObject({ ...place, seen }, walk);
  if (Array.isArray(source) && Array.isArray(value) && Array.isArray(seen)) return mergeArray({ ...place, seen }, walk);

  const isPersonsChoice = note.act === 'edit' || (note.edit && isSame(seen, source) && !walk.rewrite);
  if (hasLocks && !isPersonsChoice) return mergeField({ ...place, note: { ...note, locked: true } }, walk);
  if (source === undefined || isPersonsChoice) return mergeField(place, walk);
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
    const at = (object: JsonObject | undefined): Value => valueAt(object, [key]);
    const child = { seen: at(seen), source: at(source), value: at(value) };
    const merged = merge(childPlace(place, child, { seen: key, source: key, value: key, merged: key }), walk);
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
  const [source = [], value = []] = [place.source, place.value] as JsonValue[][];
  const { note } = place;
  const { seen, origins, moves } = pairItems(place.seen as JsonValue[], source, value, note);
  const isLocked = (index: number): boolean => findNote(childNote(note, index), ({ locked }) => locked) !== undefined;
  const slots = arrange({ origins, moves, reset: walk.rewrite !== undefined, isLocked });
  const kept = new Set(slots.map((slot) => slot.value));
  for (const index of value.keys())
    if (!kept.has(index)) noteLoss({ note: childNote(note, index), path: [...place.path, index] }, walk);

  const items = slots.map((slot, index) => {
    const steps = { ...slot, seen: moves[slot.source] ?? -1, merged: index };
    const child = { seen: seen[steps.seen], source: source[slot.source], value: value[slot.value] };
    return merge(childPlace(place, child, steps), walk);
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

/** For the items of the translation and of the master, which item of `seen` each is; -1 for none. */
function pairItems(
  last: JsonValue[],
  source: JsonValue[],
  value: JsonValue[],
  note: Note,
): { seen: JsonValue[]; origins: number[]; moves: number[] } {
  const seen = [...last];
  const origins = note.edit ? align(seen, value, { loosely: true }) : [...(note.sources ?? value.keys())];
  const moves = isSame(seen, source) ? [...source.keys()] : align(seen, source);
  // An item that a person and the master have both added, under one id, counts as seen.
  const added = new Map(value.flatMap((item, index) => (origins[index] === -1 ? [[identityOf(item), index]] : [])));
  for (const [index, item] of source.entries()) {
    const twin = moves[index] === -1 && identityOf(item) ? added.get(identityOf(item)) : undefined;
    if (twin === undefined) continue;
    added.delete(identityOf(item));
    origins[twin] = moves[index] = seen.push(item) - 1;
  }
  return { seen, origins, moves };
}

type Values = Pick<Place, 'seen' | 'source' | 'value'>;

/** `steps` has the child's key or index in each document. */
function childPlace(parent: Place, values: Values, steps: Record<keyof Values | 'merged', string | number>): Place {
  const { edit, act } = parent.note;
  const note = childNote(parent.note, steps.value);
  // When a person has written a whole object or array, each part that differs from the master's is an edit of theirs.
  const isTheirs = edit && values.value !== undefined && !isSame(values.value, values.seen);
  return {
    ...values,
    note: isTheirs
      ? { ...note, edit: { ...edit, machine: undefined, answers: undefined }, act: note.act ?? act }
      : note,
    rules: parent.rules.child(steps.source, values.source ?? null),
    seenRules: () => parent.seenRules().child(steps.seen, values.seen ?? null),
    path: [...parent.path, steps.merged],
  };
}
