import type { Dictionary, JsonObject, Problem } from 'dragoman-cms/feature';
import { type MergeResult, mergeDocument } from '../merge/merge.ts';
import type { MergeOptions, Task, Translation } from '../merge/types.ts';
import type { TranslationPlan } from '../plan.ts';
import { withOwnContent } from './stored.ts';

/**
 * Merges so that the result passes its schema. An answer that does not fit becomes a problem of its field. So does an
 * earlier translation that a changed schema no longer allows, whose source then stands in.
 */
export function mergeWithinSchema(
  dictionary: Dictionary,
  plan: TranslationPlan,
  translation: Translation,
  source: JsonObject,
  { isSchemaNew, ...options }: MergeOptions & { isSchemaNew: boolean },
): MergeResult {
  const answers = new Map(options.answers);
  const unfit = new Map<string, { code: string; message: string }>();
  for (;;) {
    const result = mergeDocument(translation, source, { ...options, answers, unfit });
    const used = [...answers.values()].filter((answer) => 'value' in answer);
    if (used.length === 0 && !isSchemaNew) return result;
    const problems = schemaProblems(dictionary, plan, withOwnContent(plan, result.content, plan.master));
    const blamed = used.flatMap(({ task }) => {
      const problem = problems.find((it) => overlaps(it, task));
      return problem ? { task, problem } : [];
    });
    const earlier = blamed.length > 0 ? [] : problems.filter(({ path }) => !unfit.has(path));
    if (blamed.length + earlier.length === 0) return result;
    for (const { task, problem } of nearest(blamed)) answers.set(task.key, { task, problem: misfit(problem) });
    for (const problem of earlier) unfit.set(problem.path, misfit(problem));
  }
}

/** Where a translation with these properties would fail the schemas of its master. */
export function schemaProblems(dictionary: Dictionary, { master }: TranslationPlan, content: JsonObject): Problem[] {
  const features = Object.keys(dictionary.featuresOf(master));
  return dictionary.contentProblems({ ...content, _type: master._type, _features: {} }, features);
}

function misfit({ path, code, message }: Problem): { code: string; message: string } {
  return { code, message: `The translation does not fit the schema: ${path} ${message}` };
}

function overlaps(problem: Problem, task: Task): boolean {
  const holds = (outer: string, inner: string): boolean =>
    outer === '' || inner === outer || inner.startsWith(`${outer}/`) || inner.startsWith(`${outer}[`);
  return holds(problem.path, task.path) || holds(task.path, problem.path);
}

/** A failing field also fails every `oneOf` around it. Blaming it first spares its neighbours. */
function nearest<T extends { task: Task; problem: Problem }>(blamed: T[]): T[] {
  const direct = blamed.filter(({ task, problem }) => problem.path.startsWith(task.path));
  return direct.length > 0 ? direct : blamed;
}
