/** Moves state between an object or array and its parts. */
import { isObject, type JsonValue } from 'dragoman-cms/feature';
import { isContainer } from '../field-rules.ts';
import {
  childState,
  editorOf,
  type FieldState,
  findInState,
  hasLocks,
  type Status,
  unlessBlank,
  withChildren,
} from './state.ts';
import type { MergeField, Value } from './types.ts';

/**
 * When a newer Dragoman recognizes a rich-text dialect, what was an object with a field for each string becomes one
 * field. This combines the states of those strings into one, so that their edits and locks are kept.
 */
export function foldState<Field extends Pick<MergeField, 'base' | 'value' | 'state'>>(field: Field): Field {
  const { base, value, state } = field;
  if (!(state.children ?? state.sources) || typeof value !== 'object' || value === null) return field;
  const editor = editorOf(state) ?? (findInState(state, (it) => it.sources) && 'a person');
  const isBehind = findInState(state, (it) => it.status) !== undefined;
  const answered =
    state.shape ?? (state.status ? state.status.base : replaceParts(base, state, (it) => it.status?.base));
  const folded: FieldState = {
    locked: hasLocks(state) || undefined,
    status: isBehind || state.shape ? { name: 'pending', base: answered } : undefined,
    origin: unlessBlank({
      editor,
      machine: editor && replaceParts(value, state, (it) => it.origin?.machine),
      pseudo: findInState(state, (it) => it.origin?.pseudo),
    }),
  };
  return { ...field, state: folded };
}

/** Turns the lock of a whole object or array into a lock on each of its parts, so that one part can follow the master. */
export function splitLock(field: MergeField): MergeField {
  const { value, state } = field;
  if (!state.locked || !isContainer(value)) return field;
  const parts = Object.keys(value).map((step) => [step, { ...childState(state, step), locked: true }] as const);
  const status: Status | undefined = state.status && { name: 'pending', base: state.status.base };
  return { ...field, state: withChildren({ ...state, locked: undefined, status }, parts) };
}

/** A copy of a value with each part for which `pick` gives another replaced by that. */
function replaceParts(value: Value, state: FieldState, pick: (state: FieldState) => Value): Value {
  const picked = pick(state);
  if (picked !== undefined || !state.children) return picked ?? value;
  const part = (child: Value, step: string | number): Value => replaceParts(child, childState(state, step), pick);
  if (Array.isArray(value)) return value.map(part) as JsonValue[];
  return isObject(value) ? Object.fromEntries(Object.entries(value).map(([key, it]) => [key, part(it, key)])) : value;
}
