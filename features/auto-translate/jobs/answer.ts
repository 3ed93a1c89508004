import { isDeepStrictEqual as isSame } from 'node:util';
import { hasCode, type JsonValue, type Path } from 'dragoman-cms/feature';
import { type Field, newSegments, planMerge, type Translator } from 'dragoman-cms/translation';
import { type Glossary, hashTerms } from '../glossary-terms.ts';
import { type Origin, unlessBlank } from '../merge/state.ts';
import { originOf, withRecord, withValue } from '../merge/texts.ts';
import type { Answer, Task } from '../merge/types.ts';
import type { Languages } from '../plan.ts';

/** What the tasks of one translation share. `type` is the master's. */
type TaskContext = { languages: Languages; type: string };

type Machine = TaskContext & {
  glossary: Glossary;
  translate(field: Field, options: Parameters<Translator['translate']>[1]): ReturnType<Translator['translate']>;
};

type Prepared = { fields: Field[]; plan?: Awaited<ReturnType<typeof planMerge>> };

/** Names a field for translation memory: the same in every node of a type, and in every item of an array. */
export function fieldName(type: string, sourcePath: Path): string {
  return [type, ...sourcePath.filter((step) => typeof step === 'string')].join('/');
}

/** Does one task. Rejects with a `ServiceError` when the service, rather than the text, is at fault. */
export async function answer(task: Task, machine: Machine): Promise<Answer> {
  const { fields, plan: prepared, results } = await translateTexts(task, machine);
  const failure = results.find((result) => !result.ok);
  if (failure) return { task, problem: { code: failure.code, message: failure.message } };
  const translated = results.filter((result) => result.ok);
  const pseudo = translated.some((result) => result.pseudo) || undefined;
  const terms = hashTerms(task.source, machine.glossary, machine.languages);
  const isRedone = redoes(task, { pseudo, terms }, machine);
  // Machine text gets a record only if its sentences could not be paired again without one.
  const plan = prepared ?? (fields[0] && translated[0]?.targets && (await planMerge(undefined, fields[0])));
  if (!plan) {
    const put = (value: JsonValue, { path }: Task['texts'][number], at: number): JsonValue =>
      withValue(value, path, translated[at]?.value) ?? null;
    return {
      task,
      isRedone,
      value: task.texts.reduce(put, task.source),
      origin: unlessBlank({ pseudo, terms }),
      losesEdits: true,
    };
  }
  const { text, lost } = await plan.apply(translated[0]?.targets ?? []);
  const before = task.earlier?.origin;
  const origin = originOf(text, before?.editor, { ...before, pseudo, terms });
  const losesEdits = lost.length > 0 && !isSame(text.value, task.earlier?.value);
  return { task, isRedone, value: text.value, origin, losesEdits };
}

/**
 * Whether an answer, whose origin is `now`, does more than follow an edit. An edit also replaces pseudo-localized text
 * and applies a changed glossary, and no later save or bulk run would do that again.
 */
function redoes({ redo, base, madeWith = {} }: Task, now: Origin, { glossary, languages }: Machine): boolean {
  if (redo || (madeWith.pseudo && !now.pseudo)) return true;
  // The terms also differ if the edit has only added or removed one.
  return now.terms !== madeWith.terms && base !== undefined && hashTerms(base, glossary, languages) !== madeWith.terms;
}

/** Translates a task's texts. An edit's new sentences go first, as `prepare` may parse the whole translation. */
async function translateTexts(
  task: Task,
  machine: Machine,
): Promise<Prepared & { results: Awaited<ReturnType<Translator['translate']>>[] }> {
  const { texts } = task;
  const fresh = task.redo === 'fresh';
  const isRecorded = texts[0]?.path.length === 0;
  const [field] = isRecorded ? fieldsOf(task, machine) : [];
  const segments = field ? await surelyNeeded(task, field) : [];
  if (!field || segments.length === 0) {
    const prepared = await prepare(task, machine);
    const results = prepared.fields.map((it) => machine.translate({ ...it, isRecorded }, { fresh }));
    return { ...prepared, results: await Promise.all(results) };
  }
  let prepared: Prepared = { fields: [field] };
  const headStart = {
    segments,
    async prepare(): Promise<Field | undefined> {
      prepared = await prepare(task, machine);
      return prepared.fields[0];
    },
  };
  const results = [await machine.translate({ ...field, isRecorded }, { fresh, headStart })];
  return { ...prepared, results };
}

/** Some of the segments of `field` that the task will ask for, if that can be told without preparing it. */
async function surelyNeeded({ base, earlier }: Task, field: Field): Promise<number[]> {
  if (!earlier) return base === undefined ? [] : newSegments({ source: base }, field);
  const record = earlier.origin?.segments;
  return record ? newSegments({ source: earlier.base, record }, field) : [];
}

function fieldsOf({ texts }: Task, { languages, type }: TaskContext): Field[] {
  return texts.map(({ text, sourcePath }) => ({ ...text, ...languages, name: fieldName(type, sourcePath) }));
}

/**
 * The `fields` that a task sends to the translator. With an earlier translation, `plan` says which sentences of that
 * stay; they are not sent.
 */
export async function prepare(task: Task, context: TaskContext): Promise<Prepared> {
  const { earlier } = task;
  const fields = fieldsOf(task, context);
  const [field] = fields;
  if (!earlier || !field) return { fields };
  try {
    const plan = await planMerge(await withRecord(earlier, field), field, { redo: 'machine' });
    return { fields: plan.needed > 0 ? [plan.field] : [], plan };
  } catch (error) {
    // The translator reports a source that cannot be read in its format.
    if (hasCode(error, 'invalid')) return { fields };
    throw error;
  }
}
