import { isDeepStrictEqual as isSame } from 'node:util';
import { canonicalJson, formatPath, isObject, type JsonObject, type JsonValue, valueAt } from 'dragoman-cms/feature';
import { type FieldRules, isContainer } from '../field-rules.ts';
import { align, identityOf } from './align.ts';
import { arrange } from './arrange.ts';
import { withRaisedDoubts } from './doubts.ts';
import { mergeField, reportLoss } from './merge-field.ts';
import { Moves } from './moves.ts';
import { foldState, splitLock } from './regroup.ts';
import { childState, editorOf, type FieldState, hasLocks, movedSerials, withChildren } from './state.ts';
import type { MergeContext, Merged, MergeField, MergeOptions, Translation, Value } from './types.ts';

export type MergeResult = Translation & Pick<MergeContext, 'fields' | 'tasks' | 'omitted' | 'replaced'>;

type Walk = MergeContext & { moves: Moves };

/**
 * A three-way merge: brings into a translation what has changed in its master. It does no I/O. Text that needs the
 * machine is left as `tasks`, and a later merge with their `answers` puts it in.
 */
export function mergeDocument(translation: Translation, master: JsonObject, options: MergeOptions): MergeResult {
  const { base, content } = translation;
  const pass = (state: FieldState, moves: Moves): MergeResult => {
    const walk: Walk = { ...options, moves, fields: [], tasks: [], omitted: [], replaced: [] };
    const rules = { rules: options.rulesFor(master), baseRules: () => options.rulesFor(base) };
    const root = { base, source: master, value: content, state, ...rules, path: [], oldPath: [], hasNewValues: false };
    const merged = mergeObject(root, walk);
    const { fields, tasks, omitted, replaced } = walk;
    return { base: master, content: merged.value as JsonObject, state: merged.state, fields, tasks, omitted, replaced };
  };
  // The first pass sees which values have left one place and come to another. Only if any have is there a second.
  const moves = new Moves();
  const result = pass(translation.state, moves);
  return moves.match() ? pass(moves.withoutMoved(translation.state), moves) : result;
}

/** Takes an object or array apart if the translation has one too, and else merges the value as a whole. */
function mergeValue(given: MergeField, walk: Walk): Merged {
  const moved = walk.moves.visit(given);
  if (moved) reportLoss(given, walk);
  const found = moved ?? (given.isInReplacedItem ? withoutOldItem(given, walk) : given);
  const field = walk.holdsCompared?.(found.rules.path) ? splitLock(found) : found;
  const { source, value, state, rules } = field;
  const whole = (it: MergeField, merged = (walk.mergeField ?? mergeField)(it, walk)): Merged => {
    walk.fields.push({ ...it, value: merged.value, state: merged.state });
    const isLeftOut = (merged.value ?? null) === null && !merged.state.status && source !== undefined;
    if (isLeftOut && rules.texts().length > 0) walk.omitted.push(formatPath(rules.path));
    return { value: merged.value, state: merged.state };
  };
  if (walk.isCompared?.(rules.path) && rules.texts().length === 0) return whole(field, { value: source, state: {} });
  if (source !== undefined && !isContainer(source)) return whole(foldState(field));
  if (state.locked || state.status?.name === 'stale') return whole(field);

  // Behind a lock that has been lifted, the value still has the shape of an older source.
  const base = state.shape ?? (state.status ? state.status.base : field.base);
  if (isContainer(value) && isObject(value) && (isObject(source) || (source === undefined && hasLocks(state))))
    return mergeObject({ ...field, base }, walk);
  if (Array.isArray(source) && Array.isArray(value) && Array.isArray(base)) return mergeArray({ ...field, base }, walk);

  if (hasLocks(state)) return whole({ ...field, state: { ...state, locked: true } });
  const isPersonsChoice = state.origin?.editor !== undefined && (!walk.touch || walk.edited?.has(state));
  const staysAway = walk.keepsGaps && value === undefined;
  if (source === undefined || (isSame(base, source) && (isPersonsChoice || staysAway))) return whole(field);
  reportLoss(field, walk);
  const empty = Array.isArray(source) ? [] : {};
  return (Array.isArray(source) ? mergeArray : mergeObject)({ ...field, base: empty, value: empty, state: {} }, walk);
}

/** Of an item that another has replaced, only the fields with an unchanged source stay. The rest goes, even if locked. */
function withoutOldItem(field: MergeField, walk: Walk): MergeField {
  const { base, source, value, state } = field;
  if (source !== undefined && isSame(base, source)) return { ...field, isInReplacedItem: false };
  const hasFields = [base, source, value].every((it) => isContainer(it) && isObject(it));
  if (hasFields && !state.locked && !state.status) return field;
  reportLoss(field, walk);
  return { ...field, base: undefined, value: undefined, state: {}, isInReplacedItem: false };
}

function mergeObject(field: MergeField, walk: Walk): Merged {
  const [base, source, value] = [field.base, field.source, field.value].map(
    (it): JsonObject => (isObject(it) ? it : {}),
  );
  const parent = { ...field, hasNewValues: field.hasNewValues || hasNewValues(field) };
  const keys = new Set([source, value, base, field.state.children].flatMap((it) => Object.keys(it ?? {})));
  const children = [...keys].map((key) => {
    const values = { base: valueAt(base, [key]), source: valueAt(source, [key]), value: valueAt(value, [key]) };
    const merged = mergeValue(childOf(parent, values, { base: key, source: key, value: key, merged: key }), walk);
    return { key, ...merged, state: values.source === undefined && merged.value === undefined ? {} : merged.state };
  });
  const present = children.filter((it) => it.value !== undefined);
  const isGone = field.source === undefined && present.length === 0;
  return {
    value: isGone ? undefined : Object.fromEntries(present.map((it) => [it.key, it.value])),
    state: withChildren(
      {},
      children.map(({ key, state }) => [key, state]),
    ),
  };
}

function mergeArray(field: MergeField, walk: Walk): Merged {
  const [source = [], value = []] = [field.source, field.value] as JsonValue[][];
  const { base, origins, moves, guessed } = pairItems(field.base as JsonValue[], source, value, field.state);
  const state = withRaisedDoubts(field.state, {
    ...{ base, source, origins, moves },
    hasNewValues(index) {
      const steps = { base: index, source: moves.indexOf(index), value: -1, merged: index };
      return hasNewValues(childOf(field, { base: base[index], source: source[steps.source], value: undefined }, steps));
    },
  });
  const parent = { ...field, state, hasNewValues: field.hasNewValues || hasNewValues(field) };
  const itemAt = (steps: Steps<number>): MergeField =>
    childOf(parent, { base: base[steps.base], source: source[steps.source], value: value[steps.value] }, steps);
  const isLocked = (index: number): boolean => hasLocks(childState(field.state, index));
  const slots = arrange({ origins, moves, reset: walk.touch !== undefined, isLocked });

  const kept = new Set(slots.map((slot) => slot.value));
  const items = slots.map((slot, merged) => {
    const item = itemAt({ ...slot, base: moves[slot.source] ?? -1, merged });
    return guessed.has(slot.source) && isAnotherItem(item) ? { ...item, isInReplacedItem: true } : item;
  });
  for (const index of value.keys()) {
    if (kept.has(index)) continue;
    const item = itemAt({ base: origins[index] ?? -1, source: -1, value: index, merged: index });
    walk.moves.leave(item);
    reportLoss(item, walk);
  }
  const shown = new Set(slots.map((slot) => slot.source));
  for (const [index, item] of source.entries()) {
    const rules = shown.has(index) ? undefined : field.rules.child(index, item);
    if (rules?.texts().length) walk.omitted.push(formatPath(rules.path));
  }
  const merged = items.map((item) => mergeValue(item, walk));
  const isInStep = slots.length === source.length && slots.every((slot, index) => slot.source === index);
  return {
    value: merged.map((item) => item.value ?? null),
    state: withChildren(
      {
        sources: isInStep ? undefined : slots.map((slot) => slot.source),
        serials: movedSerials(
          field.state,
          value.length,
          slots.map((slot) => slot.value),
        ),
      },
      merged.map((item, index) => [index, item.state]),
    ),
  };
}

/**
 * Which item of `base` each item of the translation (`origins`) and of the master (`moves`) is; -1 for none. `guessed`
 * has the master's items that were paired by their place alone.
 */
function pairItems(
  last: JsonValue[],
  source: JsonValue[],
  value: JsonValue[],
  { origin, sources }: FieldState,
): { base: JsonValue[]; origins: number[]; moves: number[]; guessed: Set<number> } {
  const base = [...last];
  const origins = origin?.editor ? align(base, value, { isEdit: true }).sources : [...(sources ?? value.keys())];
  const { sources: moves, guessed } = align(base, source);
  // An item that a person and the master have both added, under one id, is the same item.
  const added = new Map(value.flatMap((item, index) => (origins[index] === -1 ? [[identityOf(item), index]] : [])));
  for (const [index, item] of source.entries()) {
    const twin = moves[index] === -1 && identityOf(item) ? added.get(identityOf(item)) : undefined;
    if (twin === undefined) continue;
    added.delete(identityOf(item));
    origins[twin] = moves[index] = base.push(item) - 1;
  }
  return { base, origins, moves, guessed };
}

/** A child's key or index in each document. */
type Steps<Step> = Record<'base' | 'source' | 'value' | 'merged', Step>;

function childOf(
  parent: MergeField,
  values: Pick<MergeField, 'base' | 'source' | 'value'>,
  steps: Steps<string | number>,
): MergeField {
  const state = childState(parent.state, steps.value);
  // When a person has written an object or array as one field, each part that differs from the master's is theirs.
  const editor = parent.state.origin?.editor;
  const isTheirs = editor && !editorOf(state) && values.value !== undefined && !isSame(values.value, values.base);
  return {
    base: values.base,
    source: values.source,
    value: values.value,
    state: isTheirs ? { ...state, origin: { editor } } : state,
    rules: parent.rules.child(steps.source, values.source ?? null),
    baseRules: () => parent.baseRules().child(steps.base, values.base ?? null),
    path: [...parent.path, steps.merged],
    oldPath: [...parent.oldPath, steps.value],
    hasNewValues: parent.hasNewValues,
    isInReplacedItem: parent.isInReplacedItem,
  };
}

/** Whether the master has changed a copied value of this item. The node itself is no item: it is always the same one. */
function hasNewValues({ base, source, rules, baseRules, path }: MergeField): boolean {
  if (path.length === 0 || isSame(base, source)) return false;
  return String(copiedValues(base, baseRules()).sort()) !== String(copiedValues(source, rules).sort());
}

/** The copied values in an item, each with its key, leaving out the items with text of its own arrays. */
function copiedValues(value: Value, rules: FieldRules, key = ''): string[] {
  if (!isContainer(value)) return value === undefined || rules.text() ? [] : [key + canonicalJson(value)];
  if (Array.isArray(value))
    return value.flatMap((item, at) => {
      const own = rules.child(at, item);
      return own.texts().length > 0 ? [] : copiedValues(item, own, key);
    });
  return Object.entries(value).flatMap(([step, it]) => copiedValues(it, rules.child(step, it ?? null), step));
}

/** Whether both the text and the copied values of an item have changed. */
function isAnotherItem(item: MergeField): boolean {
  const textsOf = (rules: FieldRules): JsonValue[] => rules.texts().map(({ text }) => text.value);
  return isContainer(item.source) && hasNewValues(item) && !isSame(textsOf(item.baseRules()), textsOf(item.rules));
}
