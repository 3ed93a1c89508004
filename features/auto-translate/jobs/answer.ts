import { type JsonObject, type JsonValue, type Path, valueAt } from 'dragoman-cms/feature';
import { keepEditedParagraphs, type Translator } from 'dragoman-cms/translation';
import type { Answer, Task } from '../merge/types.ts';
import type { Languages } from '../plan.ts';

type Machine = {
  translator: Translator;
  languages: Languages;
  options: { background: boolean; signal: AbortSignal };
};

/** Does one task. Rejects with a `ServiceError` when the service, rather than the text, is at fault. */
export async function answer(task: Task, { translator, languages, options }: Machine): Promise<Answer> {
  const translations = task.texts.map(({ text }) =>
    translator.translate({ ...text, ...languages }, { ...options, fresh: task.fresh }),
  );
  const holder = { machine: structuredClone(task.source) };
  let pseudo = false;
  for (const [index, result] of (await Promise.all(translations)).entries()) {
    if (!result.ok) return { task, problem: { code: result.code, message: result.message } };
    setAt(holder, ['machine', ...(task.texts[index]?.path ?? [])], result.value);
    pseudo ||= result.pseudo;
  }
  const { machine } = holder;
  if (!task.edited) return { task, value: machine, machine, pseudo, lostEdits: true };
  const format = task.texts[0]?.text.format;
  const kept = await keepEditedParagraphs({ ...languages, ...task.edited, format, newSource: task.source, machine });
  return { task, ...kept, machine, pseudo };
}

function setAt(root: JsonObject, path: Path, value: JsonValue): void {
  (valueAt(root, path.slice(0, -1)) as JsonObject)[String(path.at(-1))] = value;
}
