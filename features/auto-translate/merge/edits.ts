/** Records what a person has written, at the moment that they write it. */
import { isDeepStrictEqual as isSame } from 'node:util';
import {
  DragomanError,
  formatPath,
  isObject,
  type JsonObject,
  type JsonValue,
  type Path,
  valueAt,
} from 'dragoman-cms/feature';
import { type AlignedText, adoptTranslation, type Field, listSegments, recordEdit } from 'dragoman-cms/translation';
import { type FieldRules, isContainer } from '../field-rules.ts';
import type { Languages } from '../plan.ts';
import { align, identityOf } from './align.ts';
import { mergeDocument } from './merge.ts';
import { earlierTranslation } from './merge-field.ts';
import { foldState } from './regroup.ts';
import { childState, type Doubt, type FieldState, movedSerials, withChildren } from './state.ts';
import { mergeWithoutMachine, originOf, withRecord } from './texts.ts';
import type { MergeField, MergeOptions, Translation, Value } from './types.ts';

/** A person's write of a whole translation. */
export interface Write extends Pick<MergeOptions, 'rulesFor' | 'isCompared' | 'holdsCompared'> {
  editor: string;
  languages: Languages;
  /** The master's properties now, which may be newer than the translation's `base`. */
  master: JsonObject;
  /** The write brings back a version, which may answer any older source. */
  isRestore?: boolean;
  /** Locks each field that is written. */
  locks?: boolean;
}

/** A translation as a person has left it. `edited` has the states of the fields that they have written. */
export type EditedTranslation = Translation & { edited?: ReadonlySet<FieldState> };

/** One value before and after the write. `base` is its source at the last merge, and `rules` are for that. */
type Change = {
  base: Value;
  before: Value;
  after: Value;
  state: FieldState;
  rules: FieldRules;
  /** In the translation before the write. */
  oldPath: Path;
  /** `before` is no translation, but the master's value, which gives the new one its shape. */
  isNew: boolean;
  /** Set in an array whose items could not be told apart. */
  doubt?: Doubt;
};

type Recording = Write & { edited: Set<FieldState>; fieldAt(oldPath: Path): MergeField | undefined };

/** The `stored` translation, if any, with `content` in place of its properties, and with states that say who wrote what. */
export async function recordEdits(
  stored: Translation | undefined,
  content: JsonObject,
  write: Write,
): Promise<EditedTranslation> {
  const translation = stored ?? { base: write.master, content: write.master, state: {} };
  const { base, state } = translation;
  const isNew = !stored;
  // A job may not have merged the master's last save yet. An edit answers the master as it is, so look that up.
  const fields = isSame(base, write.master) ? [] : mergeDocument(translation, write.master, write).fields;
  const byOldPath = new Map(fields.map((field) => [JSON.stringify(field.oldPath), field]));
  const recording = {
    ...write,
    edited: new Set<FieldState>(),
    fieldAt: (path: Path) => byOldPath.get(JSON.stringify(path)),
  };
  const root = { base, before: translation.content, after: content, state, rules: write.rulesFor(base) };
  const next = await recordParts({ ...root, oldPath: [], isNew }, recording);
  return { base, content, state: next, edited: recording.edited };
}

async function record(change: Change, recording: Recording): Promise<FieldState> {
  const { base, before, after, state, rules, isNew } = change;
  if (isSame(before, after) || (isNew && after === undefined)) return state;
  if (recording.isCompared?.(rules.path) && rules.texts().length === 0) return refuseCompared(change, recording);
  if (areAlike(before, after)) return recordParts(change, recording);
  if (areAlike(base, after))
    return recordParts({ ...change, before: base, state: { locked: state.locked }, isNew: true }, recording);
  if (isContainer(base) && recording.holdsCompared?.(rules.path)) return refuseCompared(change, recording);
  const next = await recordField(change, recording);
  recording.edited.add(next);
  return next;
}

/** Whether two values are both objects or both arrays, with fields in them. */
function areAlike(one: Value, other: Value): boolean {
  return isContainer(one) && isContainer(other) && Array.isArray(one) === Array.isArray(other);
}

/** A new or restored translation is given the master's value by the merge. Only a deliberate change is refused. */
function refuseCompared({ base, after, rules, oldPath, isNew }: Change, { isRestore, fieldAt }: Recording): FieldState {
  if (isNew || isRestore || isSame(after, (fieldAt(oldPath) ?? { source: base }).source)) return {};
  const path = formatPath(rules.path);
  const message = 'is compared by "when", so it always equals the master\'s; change it there';
  throw new DragomanError('invalid', `${path} ${message}`, { details: [{ path, code: 'compared', message }] });
}

async function recordParts(change: Change, recording: Recording): Promise<FieldState> {
  const { before, after, state } = change;
  // Inside a stale lock, the parts answer an older source.
  const base = state.shape ?? (state.status ? state.status.base : change.base);
  const children: [string | number, FieldState][] = [];
  const recordPart = async (
    steps: Record<'base' | 'before' | 'after', string | number>,
    doubt?: Doubt,
  ): Promise<void> => {
    const source = valueAt(base, [steps.base]);
    const part: Change = {
      base: source,
      before: valueAt(before, [steps.before]),
      after: valueAt(after, [steps.after]),
      state: childState(state, steps.before),
      rules: change.rules.child(steps.base, source ?? null),
      oldPath: [...change.oldPath, steps.before],
      isNew: change.isNew,
      doubt: change.doubt ?? doubt,
    };
    children.push([steps.after, await record(part, recording)]);
  };
  if (isObject(before) && isObject(after)) {
    for (const key of new Set([before, after, state.children ?? {}].flatMap(Object.keys)))
      await recordPart({ base: key, before: key, after: key });
    return withChildren(state, children);
  }
  const items = before as JsonValue[];
  const { sources: moves, guessed, uneven } = align(items, after as JsonValue[], { isEdit: true });
  const sources = moves.map((from) => (from < 0 ? from : (state.sources?.[from] ?? from)));
  // Two pairings are doubtful. Several items that were rewritten past recognition may also have been reordered. And if
  // one item was removed while another was added, the two may be the same item, reworded and moved.
  const hasDropped = moves.filter((from) => from >= 0).length < items.length;
  const doubtAt = (at: number): Doubt | undefined => {
    if (uneven.has(at) || (hasDropped && moves[at] === -1 && !identityOf(valueAt(after, [at]) ?? null)))
      return 'uncertain';
    return guessed.size > 1 && guessed.has(at) ? 'assumed' : undefined;
  };
  for (const [at, from] of moves.entries())
    await recordPart({ base: sources[at] ?? -1, before: from, after: at }, doubtAt(at));
  const isRearranged = moves.length !== items.length || moves.some((from, at) => from !== at);
  const serials = movedSerials(state, items.length, moves);
  return withChildren({ ...state, sources: isRearranged ? sources : state.sources, serials }, children);
}

async function recordField(
  change: Change,
  { editor, isRestore, locks, languages, fieldAt }: Recording,
): Promise<FieldState> {
  const { base, after, oldPath } = change;
  const { source, rules } = fieldAt(oldPath) ?? { source: base, rules: change.rules };
  const { state } = foldState({ base, value: change.before, state: change.state });
  const text = source === undefined ? undefined : rules.text();
  const locked = state.locked ?? (locks || undefined);
  if (isRestore && source !== undefined) {
    // A restored value that needs no translation, such as a price, follows the master again. Restored text is stale
    // until someone confirms it.
    if (isSame(after, source) || !(text || state.locked || isContainer(source))) return { locked: state.locked };
    return { locked, origin: { editor }, status: { name: 'stale' } };
  }
  const { origin, status }: FieldState =
    text && after !== undefined && after !== null && !isContainer(after) && typeof after === typeof source
      ? await recordText({ ...change, state }, after, { ...text, ...languages }, editor)
      : { origin: { editor }, status: { name: 'pending', base: source } };
  // The merge that follows finds a field current if it answers the master's present source.
  const isCurrent = status?.name === 'pending' && !status.redo && isSame(status.base, base) && isSame(base, source);
  return {
    locked,
    origin: change.doubt ? { ...origin, doubt: change.doubt } : origin,
    status: isCurrent ? undefined : status,
  };
}

/** Aligns a text with the translation that it replaces. Its status is pending, with the source that it now answers. */
async function recordText(
  { base, before, state, isNew }: Change,
  value: JsonValue,
  field: Field,
  editor: string,
): Promise<FieldState> {
  const { status, origin } = state;
  // A restored text answers no known source, so it cannot tell which sentences have changed.
  if (status?.name === 'stale' && status.base === undefined)
    return {
      origin: await originAsCurrent(state, value, field, editor),
      status: { name: 'pending', base: field.value },
    };
  const old =
    isNew || base === undefined
      ? undefined
      : await withRecord(earlierTranslation({ source: base, value: before, state }), field);
  if (!old || old.source === null || status?.hidden !== undefined) {
    // If the field was showing untranslated source text, the sentences that the person left unchanged still need the
    // machine.
    const standIn = status && isSame(before, field.value) ? before : undefined;
    const text = await adoptTranslation(field, value, { editor, machine: standIn });
    const isPartial = standIn !== undefined && text.record.spans.some((span) => span.editor === undefined);
    return {
      origin: originOf(isPartial && old ? await withUnseenEdits(text, old, field) : text, editor),
      status: { name: 'pending', base: field.value, redo: isPartial ? 'update' : undefined },
    };
  }
  const written = await recordEdit(old, field, value, editor);
  const merged = await mergeWithoutMachine(written, field);
  const text = isSame(merged.value, value) ? merged : written;
  return { origin: originOf(text, editor, origin), status: { name: 'pending', base: text.source } };
}

/** Carries over what people wrote in `unseen`, for the sentences that `text` leaves untranslated. The next merge uses it. */
async function withUnseenEdits(text: AlignedText, unseen: AlignedText, field: Field): Promise<AlignedText> {
  const rows = await listSegments(text, field);
  const waiting = (await listSegments(unseen, field)).flatMap(({ target, editor, isPaired }, at) => {
    const row = rows[at];
    return row?.writtenBy === 'machine' && isPaired && editor && target ? [[row.id, { target, editor }] as const] : [];
  });
  return waiting.length > 0 ? { ...text, record: { ...text.record, waiting: Object.fromEntries(waiting) } } : text;
}

/** The origin of a value that a person gives as the translation of a stale field's present source. */
export async function originAsCurrent(
  { status }: FieldState,
  value: JsonValue,
  field: Field,
  editor: string,
): Promise<FieldState['origin']> {
  const suggestion = status?.name === 'stale' ? status.suggestion : undefined;
  const suggested = await withRecord(suggestion && { ...suggestion, base: field.value }, field);
  const text = suggested
    ? await recordEdit(suggested, field, value, editor)
    : await adoptTranslation(field, value, { editor });
  return originOf(text, editor, suggestion?.origin);
}
