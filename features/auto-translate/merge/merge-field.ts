import { isDeepStrictEqual as isSame } from 'node:util';
import { formatPath } from 'dragoman-cms/feature';
import { isContainer } from '../field-rules.ts';
import { noteLoss, settleAct } from './acts.ts';
import { findNote, type Note } from './notes.ts';
import type { Answer, Merged, Place, Task, Walk } from './types.ts';

/** Merges a value that is not taken apart: a field, or an object or array that is locked or has another shape. */
export function mergeField(place: Place, walk: Walk): Merged {
  const merged = decide(place, walk);
  walk.onField?.({ ...place, ...merged });
  return merged;
}

function decide(given: Place, walk: Walk): Merged {
  if (given.note.act) {
    const settled = settleAct(given, walk);
    return settled.note.due ? keep({ ...given, ...settled }, walk) : settled;
  }
  const place = withEditsSource(given);
  const { seen, source, value } = place;
  const note = follow(place);
  if (note.locked || (note.held && !walk.rewrite)) return keep({ ...place, note }, walk);
  const isChanged = !isSame(seen, source) || note.due !== undefined;
  const isPersons = findNote(note, ({ edit }) => edit) !== undefined;
  if (source === undefined ? !isChanged : isPersons && !isChanged && !walk.rewrite && !note.problem)
    return { value, note };
  if (place.rules.text() && source !== undefined)
    return translate({ ...place, note: { ...note, held: undefined } }, walk);
  if (!isSame(value, source)) noteLoss({ ...place, note }, walk);
  return { value: source, note: {} };
}

/** Once a translation follows its master again, an edit from the time between starts from the source that it answered. */
function withEditsSource(place: Place): Place {
  const { seen, source, note } = place;
  if (note.edit?.answers === undefined || isSame(seen, source)) return place;
  return { ...place, seen: note.edit.answers, note: { ...note, edit: { by: note.edit.by } } };
}

/** Notes that the source has moved away from the one that the value answers, or has come back to it. */
function follow({ seen, source, note }: Place): Note {
  if (isSame(seen, source)) return note;
  const behind = note.behind ?? { source: seen };
  const rest = { ...note, held: undefined, suggestion: undefined, problem: undefined };
  const rewrite = note.due === 'update' ? undefined : note.due;
  // A value that answers no source is a stand-in, which has to go with its source.
  const isBack = isSame(behind.source, source) && (source !== undefined || note.locked);
  return isBack ? { ...rest, behind: undefined, due: rewrite } : { ...rest, behind, due: rewrite ?? 'update' };
}

/** The value stays. If its source has changed, the machine only makes a suggestion. */
function keep(place: Place, walk: Walk): Merged {
  const { source, value, note, rules } = place;
  const due = note.behind && source !== undefined ? (walk.rewrite ?? note.due) : undefined;
  if (!due || source === undefined) return { value, note: { ...note, due } };
  const texts = rules.texts();
  if (texts.length === 0)
    return { value, note: { ...note, due: undefined, suggestion: { value: source, lostEdits: true } } };
  const answer = ask({ ...place, note: { ...note, due } }, { source, texts }, walk);
  if (!answer) return { value, note: { ...note, due } };
  if ('problem' in answer) return { value, note: { ...note, due: undefined, problem: answer.problem } };
  const machine = isSame(answer.value, answer.machine) ? undefined : answer.machine;
  const suggestion = { value: answer.value, machine, lostEdits: answer.lostEdits };
  return { value, note: { ...note, due: undefined, problem: undefined, suggestion } };
}

function translate(place: Place, walk: Walk): Merged {
  const { seen, source = null, rules } = place;
  let { value, note } = place;
  const problem = note.edit ? undefined : walk.unfit?.get(formatPath(place.path));
  if (problem) return { value: source, note: { problem, behind: {} } };
  const due = walk.rewrite ?? note.due ?? (value === undefined || walk.redo?.(place) ? 'update' : undefined);
  if (!due) return { value, note };
  note = { ...note, due, suggestion: undefined };
  // Until there is a translation to keep, the source text stands in.
  const isUntranslated = !note.edit && isSame(value, seen) && !isSame(seen, source);
  if (isUntranslated || value === null || typeof value !== typeof source || isContainer(value)) {
    noteLoss(place, walk);
    [value, note] = [source, { due, behind: {} }];
  }
  const answer = ask({ ...place, value, note }, { source, texts: rules.texts() }, walk);
  if (!answer) return { value, note };
  if ('problem' in answer) return { value, note: { ...note, due: undefined, problem: answer.problem } };
  if (note.edit && answer.lostEdits && !isSame(value, answer.value)) noteLoss({ ...place, note }, walk);
  const edit =
    note.edit && !isSame(answer.value, answer.machine) ? { ...note.edit, machine: answer.machine } : undefined;
  return { value: answer.value, note: { edit, pseudo: answer.pseudo || undefined } };
}

/** The answer to this very task, if the walk has one. Otherwise the task is left for the machine. */
function ask({ value, note, path }: Place, work: Pick<Task, 'source' | 'texts'>, walk: Walk): Answer | undefined {
  const oldSource = note.behind?.source;
  const keepsWording =
    note.edit && note.due === 'update' && oldSource !== undefined && value !== undefined && !isContainer(work.source);
  const edited = keepsWording ? { oldSource, edited: value, oldMachine: note.edit?.machine } : undefined;
  const task: Task = {
    ...work,
    key: JSON.stringify(path),
    path: formatPath(path),
    fresh: note.due === 'fresh',
    edited,
  };
  const answer = walk.answers.get(task.key);
  if (answer && isSame(answer.task, task)) return answer;
  walk.tasks.push(task);
  return undefined;
}
