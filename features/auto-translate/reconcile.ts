import { isDeepStrictEqual } from 'node:util';
import { type Changes, contentOf, type JsonObject, type Problem, withContent } from 'dragoman-cms/feature';
import { type Advance, advance, type Documents, seenContent, stateOf } from './advance.ts';
import { type Target, TRANSLATION } from './config.ts';
import { demandOf } from './demand.ts';
import type { Note } from './merge/notes.ts';
import type { Answer, Task, Walk } from './merge/types.ts';
import { isWanted, type Plan } from './plan.ts';
import { PROGRESS, type Progress, progressId, TOUCHES, touchId } from './records.ts';

const MOST_REPLACED = 100;

type Input = {
  answers?: ReadonlyMap<string, Answer>;
  /** What a person is doing to the notes in this commit. */
  annotate?: (notes: Note) => Note;
};

/** A translation's next properties and progress. `tasks` is what the machine still has to do. */
export type Step = { content: JsonObject; progress: Progress; tasks: Task[] };

/** Brings a translation, and its progress, as far as `input` allows. It is created once all its text is answered. */
export async function reconcile(changes: Changes, plan: Plan, target: Target, input: Input = {}): Promise<Step> {
  const before = await changes.records.get(PROGRESS, progressId(changes.branch, target));
  const translation = before?.translationId ? await changes.get(before.translationId) : undefined;
  const step = await nextStep(changes, plan, target, translation, input);
  const { _type } = plan.master;
  if (!translation && step.tasks.length === 0 && !plan.isPaused) {
    const tie = { 'master-node-id': target.master, locale: target.locale, edition: target.edition };
    const _features = { [TRANSLATION]: tie, 'f:locale': { locale: target.locale } };
    step.progress.translationId = (await changes.create({ ...step.content, _type, _features }))._doc;
  } else if (translation && !(isDeepStrictEqual(step.content, contentOf(translation)) && translation._type === _type)) {
    await changes.update(translation._doc, { ...withContent(translation, step.content), _type });
  }
  await saveProgress(changes, step.progress);
  return step;
}

/** Works out the next step from a translation as it is, or is about to be. Only its approved copy is written. */
export async function nextStep(
  changes: Changes,
  plan: Plan,
  target: Target,
  translation: (JsonObject & { _doc: string }) | undefined,
  input: Input,
): Promise<Step> {
  const { branch, records } = changes;
  const { master } = plan;
  const before = await records.get(PROGRESS, progressId(branch, target));
  const touch = await records.get(TOUCHES, touchId(branch, master._doc));
  const isFollowed = isWanted(plan, target);
  const hasHistory = before?.translationId !== undefined;
  const seen = translation && !hasHistory ? contentOf(master) : await seenContent(branch, plan, before);
  const value = contentOf(translation ?? {});
  const notes = input.annotate?.(before?.notes ?? {}) ?? before?.notes ?? {};
  const documents = { seen, source: isFollowed ? contentOf(master) : seen, value, notes };
  const isTouched =
    touch?.locales.includes(target.locale) &&
    isFollowed &&
    (hasHistory ? touch.changeset !== before.touch : touch.changeset === master._system.changeset);
  const options: Partial<Walk> = {
    answers: input.answers ?? new Map(),
    rewrite: isTouched ? (touch?.fresh ? 'fresh' : 'rewrite') : undefined,
    hasNewPolicy: isFollowed && before?.policy !== plan.policy,
  };
  const result = isFollowed
    ? await advanceValidly(changes, plan, documents, options)
    : { ...advance(plan, documents), content: value, tasks: [], replaced: [] };

  const version = hasHistory ? (await changes.find(before.translationId ?? ''))?._system.changeset : undefined;
  const replaced = version ? result.replaced.map((edit) => ({ ...edit, version })) : [];
  const stays = !isFollowed && hasHistory;
  const progress: Progress = {
    ...target,
    branch: branch.key,
    type: master._type,
    demand: target.edition === plan.edition ? demandOf(master) : undefined,
    translationId: translation?._doc,
    seen: stays ? before.seen : master._system.changeset,
    notes: translation || result.tasks.length === 0 ? result.notes : {},
    policy: stays ? before.policy : plan.policy,
    touch: touch?.changeset,
    state: stateOf(plan, result),
    replaced: [...(before?.replaced ?? []), ...replaced].slice(-MOST_REPLACED),
    ...(await advanceApproved(changes, plan, before, documents, result.content)),
  };
  return { content: result.content, progress, tasks: plan.isPaused ? [] : result.tasks };
}

export async function saveProgress({ branch, records }: Changes, progress: Progress): Promise<void> {
  const id = progressId(branch, progress);
  if (JSON.stringify(await records.get(PROGRESS, id)) !== JSON.stringify(progress)) records.put(PROGRESS, id, progress);
}

/** Turns each answer that would make the translation fail its schema into a problem of its field. */
async function advanceValidly(
  changes: Changes,
  plan: Plan,
  documents: Documents,
  options: Partial<Walk>,
): Promise<Advance> {
  const dictionary = await changes.dictionary();
  const { _type } = plan.master;
  const features = Object.keys(dictionary.featuresOf(plan.master));
  const answers = new Map(options.answers);
  for (;;) {
    const result = advance(plan, documents, { ...options, answers });
    const used = [...answers.values()].filter((answer) => 'value' in answer);
    const problems =
      used.length > 0 ? dictionary.contentProblems({ ...result.content, _type, _features: {} }, features) : [];
    const blamed = used.flatMap(({ task }) =>
      problems
        .filter((problem) => overlaps(problem, task))
        .slice(0, 1)
        .map((problem) => ({ task, problem })),
    );
    if (blamed.length === 0) return result;
    for (const { task, problem } of nearest(blamed)) {
      answers.set(task.path, {
        task,
        problem: {
          code: problem.code,
          message: `The translation does not fit the schema: ${problem.path} ${problem.message}`,
        },
      });
    }
  }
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

/** What needs no translation, such as a price, reaches the approved copy without a new approval. */
async function advanceApproved(
  changes: Changes,
  plan: Plan,
  before: Progress | undefined,
  documents: Documents,
  draft: JsonObject,
): Promise<Pick<Progress, 'approvedNotes' | 'isApproved'>> {
  const copy = before?.approvedNotes && (await changes.findApproved(before.translationId ?? ''));
  if (!before?.approvedNotes || !copy) return { isApproved: false };
  const value = contentOf(copy);
  const isBehind = !isDeepStrictEqual(documents.seen, documents.source);
  const { content, notes } = isBehind
    ? advance(plan, { ...documents, value, notes: before.approvedNotes })
    : { content: value, notes: before.approvedNotes };
  if (!isDeepStrictEqual(content, value)) await changes.amendApproved(copy._doc, content);
  return { approvedNotes: notes, isApproved: isDeepStrictEqual(content, draft) };
}
