/** The transitions of one field in a merge. docs/internals/architecture.md has the table. */
import { isDeepStrictEqual as isSame } from 'node:util';
import { formatPath, type JsonValue } from 'dragoman-cms/feature';
import { isContainer } from '../field-rules.ts';
import { isSameJson } from '../same-json.ts';
import { isSameSubject } from './align.ts';
import { editorOf, hasHumanWork, type Redo, type Status, unlessBlank } from './state.ts';
import type { Answer, EarlierTranslation, MergeContext, Merged, MergeField, Task } from './types.ts';

type StatusOf<Name> = Extract<Status, { name: Name }>;

/** Merges a value that is not taken apart: a field, or an object or array that is locked or has another shape. */
export function mergeField(given: MergeField, options: MergeContext): Merged {
  const context = options.edited?.has(given.state) ? { ...options, touch: undefined } : options;
  const field = follow(given, context);
  const { source, value, state, rules } = field;
  const { status } = state;
  if (status?.name === 'stale') return suggest(field, status, context);
  if (state.locked || (source === undefined && !status)) return { value, state };
  if (context.keepsGaps && value === undefined && field.base !== undefined && isSame(field.base, source))
    return { value, state };
  if (source !== undefined && rules.text()) return translate(field, source, context);
  if (!status && !context.touch && editorOf(state) !== undefined) return { value, state };
  if (!isSame(value, source)) reportLoss(field, context);
  return { value: source, state: {} };
}

/** Reports the hand edits in a value that is about to go. */
export function reportLoss({ state, path }: Pick<MergeField, 'state' | 'path'>, { replaced }: MergeContext): void {
  if (hasHumanWork(state)) replaced.push({ path: formatPath(path), by: editorOf(state) ?? 'a person' });
}

/** Gives the field the status that follows from a change of its source, a touch, or a lock that was just set. */
function follow(field: MergeField, { touch, edited }: MergeContext): MergeField {
  const { base, source, state } = field;
  const { status, locked } = state;
  const isChanged = !isSame(base, source);
  if (!status && !isChanged) return field;
  const withStatus = (next: Status | undefined): MergeField => ({ ...field, state: { ...state, status: next } });
  const behind = status ? { base: status.base, hidden: status.hidden } : { base };
  const redo = touch ?? (status?.name === 'failed' ? undefined : status?.redo);

  // A value that answers no source is a stand-in, and has to go with its source.
  const isBack = isSame(behind.base, source) && (source !== undefined || locked);
  if (isBack && (locked || (!redo && (isChanged || status?.name !== 'failed'))))
    return { ...withStatus(undefined), value: behind.hidden ?? field.value };
  if (status?.name === 'stale' && !touch && (!isChanged || (!locked && edited?.has(state)))) return field;
  if (locked) return withStatus({ name: 'stale', ...behind, redo });
  if (status?.name === 'failed' && !isChanged && !touch) return field;
  return withStatus({ name: 'pending', ...behind, redo });
}

/** A stale value stays, and the machine only suggests another. */
function suggest(field: MergeField, status: StatusOf<'stale'>, context: MergeContext): Merged {
  const { source, value, state } = field;
  if (source === undefined || status.suggestion || status.problem) return { value, state };
  const copy = { value: source, origin: undefined, losesEdits: true };
  const answer = field.rules.texts().length > 0 ? ask(field, source, status, context) : copy;
  if (!answer) return { value, state };
  const result =
    'problem' in answer
      ? { problem: answer.problem }
      : { suggestion: { value: answer.value, origin: answer.origin, losesEdits: answer.losesEdits } };
  return { value, state: { ...state, status: { ...status, redo: undefined, ...result } } };
}

/** An unlocked text: stays if it is current, and else takes the machine's answer or waits for it. */
function translate(given: MergeField, source: JsonValue, context: MergeContext): Merged {
  const isPersons = editorOf(given.state) !== undefined;
  const misfit = isPersons ? undefined : context.unfit?.get(formatPath(given.path));
  if (misfit) return { value: source, state: { status: { name: 'failed', problem: misfit } } };

  let status = given.state.status;
  if (status?.name !== 'pending') {
    const isLacking = given.value === undefined && !isPersons;
    const redo = context.touch ?? (isLacking || context.redo?.(given) ? 'update' : undefined);
    if (redo) status = { name: 'pending', base: status ? status.base : source, hidden: status?.hidden, redo };
  }
  if (!status) return given;

  const field = standIn({ ...given, state: { ...given.state, status } }, source, status, context);
  const { value, state } = field;
  if (state.status?.name !== 'pending') return field;
  const answer = ask(field, source, state.status, context);
  if (!answer) return field;
  const { base, hidden } = state.status;
  if ('problem' in answer)
    return { value, state: { ...state, status: { name: 'failed', base, hidden, problem: answer.problem } } };
  if (answer.losesEdits && !isSame(hidden ?? value, answer.value)) reportLoss(field, context);
  return { value: answer.value, state: { origin: answer.origin } };
}

/**
 * Until the machine answers, a text keeps its last translation. The source stands in where there is none, and where
 * the old text would name one thing beside the values of another.
 */
function standIn(field: MergeField, source: JsonValue, status: Status, context: MergeContext): MergeField {
  const { base, value, state } = field;
  if (status.hidden !== undefined || (status.base === undefined && isSame(value, base)))
    return { ...field, value: source };
  const isUntranslated = editorOf(state) === undefined && isSame(value, base) && !isSame(base, source);
  if (isUntranslated || value === null || typeof value !== typeof source || isContainer(value)) {
    reportLoss(field, context);
    return { ...field, value: source, state: { status: { ...status, base: undefined } } };
  }
  if (!field.hasNewValues || isSameSubject(status.base, source)) return field;
  return { ...field, value: source, state: { ...state, status: { ...status, hidden: value } } };
}

/** The answer to this very task, if the context has one. Otherwise the task is left for the machine. */
function ask(
  field: MergeField,
  source: JsonValue,
  { redo, base }: StatusOf<'pending' | 'stale'>,
  context: MergeContext,
): Answer | undefined {
  const { path, rules, state } = field;
  const { origin } = state;
  const isWorthKeeping = (origin?.editor ?? origin?.segments ?? origin?.approved) && !discardsWording(redo);
  const task: Task = {
    key: JSON.stringify(path),
    path: formatPath(path),
    source,
    texts: rules.texts().map((it) => ({ ...it, sourcePath: [...rules.path, ...it.path] })),
    redo,
    base,
    madeWith: unlessBlank({ pseudo: origin?.pseudo, terms: origin?.terms }),
    earlier: isWorthKeeping && !isContainer(source) ? earlierTranslation(field) : undefined,
  };
  const answer = context.answers?.get(task.key);
  if (answer && isSameTask(answer.task, task)) return answer;
  context.tasks.push(task);
  return undefined;
}

/** A field's translation with the source that it answers. Undefined if it has none, as when its source stands in. */
export function earlierTranslation(
  field: Pick<MergeField, 'source' | 'value' | 'state'>,
): EarlierTranslation | undefined {
  const { status, origin } = field.state;
  const [base, value] = status ? [status.base, status.hidden ?? field.value] : [field.source, field.value];
  if (base === undefined) return origin?.segments && { base: null, value: null, origin };
  return value === undefined || value === null ? undefined : { base, value, origin };
}

function discardsWording(redo: Redo | undefined): boolean {
  return redo === 'rewrite' || redo === 'fresh';
}

/** Storing a state drops its undefined members, which must not make a task look like another. */
function isSameTask(one: Task, other: Task): boolean {
  return isSameJson({ ...one, base: undefined }, { ...other, base: undefined });
}
