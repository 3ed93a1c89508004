import { isDeepStrictEqual } from 'node:util';
import { type Changes, type ContentNode, contentOf, type JsonObject, withContent } from 'dragoman-cms/feature';
import { TRANSLATION, type TranslationTarget } from '../config.ts';
import { configKeyOf } from '../config-key.ts';
import type { Note } from '../merge/notes.ts';
import type { Answer, Task, Walk } from '../merge/types.ts';
import { isWanted, type TranslationPlan } from '../plan.ts';
import { masterKey, PROGRESS, type Progress, progressId, saveProgress, TOUCHES } from '../records.ts';
import { advance, seenContent, stateOf } from './advance.ts';
import { advanceApproved } from './approved-copy.ts';
import { advanceValidly } from './fit-schema.ts';
import { redoRule } from './redo.ts';

const MOST_REPLACED = 100;

type Input = {
  answers?: ReadonlyMap<string, Answer>;
  /** What a person is doing to the notes in this commit. */
  annotate?: (notes: Note) => Note;
  /** The same for the notes of the approved copy, when that is to lock or unlock. */
  relock?: (notes: Note) => Note;
};

/** A translation's next properties and progress. `tasks` is what the machine still has to do. */
type Next = { content: JsonObject; progress: Progress; tasks: Task[] };

/** Brings a translation, and its progress, as far as `input` allows. It is created once all its text is answered. */
export async function reconcile(
  changes: Changes,
  plan: TranslationPlan,
  target: TranslationTarget,
  input: Input = {},
): Promise<Next> {
  const before = await changes.records.get(PROGRESS, progressId(changes.branch, target));
  const translation = before?.translationId ? await changes.get(before.translationId) : undefined;
  const step = await nextStep(changes, plan, target, translation, input);
  const { _type } = plan.master;
  if (!translation && step.tasks.length === 0 && !plan.isPaused) {
    step.progress.translationId = (await createTranslation(changes, plan, target, step.content))._doc;
  } else if (translation && !(isDeepStrictEqual(step.content, contentOf(translation)) && translation._type === _type)) {
    await changes.update(translation._doc, { ...withContent(translation, step.content), _type });
  }
  await saveProgress(changes, step.progress);
  return step;
}

/** Works out the next step from a translation as it is, or is about to be. Only its approved copy is written. */
export async function nextStep(
  changes: Changes,
  plan: TranslationPlan,
  target: TranslationTarget,
  translation: (JsonObject & { _doc: string }) | undefined,
  input: Input,
): Promise<Next> {
  const { branch, records } = changes;
  const { master } = plan;
  const before = await records.get(PROGRESS, progressId(branch, target));
  const touch = await records.get(TOUCHES, masterKey(branch, master._doc));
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
    redo: redoRule(plan, before),
  };
  const result = isFollowed
    ? advanceValidly(await changes.dictionary(), plan, documents, options, before?.policy !== plan.policy)
    : { ...advance(plan, documents, { latest: contentOf(master) }), content: value, tasks: [], replaced: [] };

  const version = hasHistory ? (await changes.find(before.translationId ?? ''))?._system.changeset : undefined;
  const replaced = version ? result.replaced.map((edit) => ({ ...edit, version })) : [];
  const stays = !isFollowed && hasHistory;
  const progress: Progress = {
    ...target,
    branch: branch.key,
    type: master._type,
    demand: target.edition === plan.edition ? configKeyOf(master) : undefined,
    translationId: translation?._doc,
    seen: stays ? before.seen : master._system.changeset,
    notes: translation || result.tasks.length === 0 ? result.notes : {},
    from: stays ? before.from : plan.from,
    policy: stays ? before.policy : plan.policy,
    touch: touch?.changeset,
    state: stateOf(plan, result),
    replaced: [...(before?.replaced ?? []), ...replaced].slice(-MOST_REPLACED),
    ...(await advanceApproved(changes, plan, before, documents, result.content, input.relock)),
  };
  return { content: result.content, progress, tasks: plan.isPaused ? [] : result.tasks };
}

export function createTranslation(
  changes: Changes,
  { master }: TranslationPlan,
  { locale, edition }: TranslationTarget,
  content: JsonObject,
): Promise<ContentNode> {
  const _features = { [TRANSLATION]: { 'master-node-id': master._doc, locale, edition }, 'f:locale': { locale } };
  return changes.create({ ...content, _type: master._type, _features }, { beside: master._doc });
}
