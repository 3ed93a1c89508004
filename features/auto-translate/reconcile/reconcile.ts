/** The one place where a translation and its progress are written. Jobs, hand edits and routes all come through here. */
import { isDeepStrictEqual as isSame } from 'node:util';
import { type Changes, type ContentNode, contentOf, type JsonObject, withContent } from 'dragoman-cms/feature';
import type { TranslationState } from 'dragoman-cms/translation';
import { TRANSLATION, type TranslationTarget } from '../config.ts';
import { configKeyOf } from '../config-key.ts';
import type { Glossary } from '../glossary-terms.ts';
import type { EditedTranslation } from '../merge/edits.ts';
import { type MergeResult, mergeDocument } from '../merge/merge.ts';
import { type FieldState, findInState, problemOf, summaryOf } from '../merge/state.ts';
import type { Answer, MergeOptions, Task, Translation } from '../merge/types.ts';
import { isFollowing, isSent, isWanted, type TranslationPlan } from '../plan.ts';
import { masterKey, PROGRESS, type Progress, progressId, saveProgress, TOUCHES } from '../records.ts';
import { mergeWithinSchema } from './fit-schema.ts';
import { type ApprovedChange, followInApprovedCopy, noteChange } from './reader-copies.ts';
import { stillReplaced } from './replaced-edits.ts';
import { mergeOptions, readTranslation, sharedContent, visitFields, withOwnContent } from './stored.ts';

const MAX_REPLACED = 100;

export type ReconcileInput = ApprovedChange & {
  answers?: ReadonlyMap<string, Answer>;
  /** Has machine text that is behind this glossary translated again. */
  glossary?: Glossary;
  /** What a person is doing to the stored translation. `merge` brings a translation up to the master, storing nothing. */
  change?(
    stored: Translation,
    merge: (it: Translation) => MergeResult,
  ): Promise<EditedTranslation & Partial<Pick<MergeResult, 'replaced'>>>;
};

/** A translation's next properties and progress. `tasks` is what the machine still has to do. */
type Reconciled = { content: JsonObject; progress: Progress; tasks: Task[] };

/**
 * Brings a translation, and its progress, as far as `input` allows. It is created once all its text is answered, or a
 * person has written some of it.
 */
export async function reconcile(
  changes: Changes,
  plan: TranslationPlan,
  target: TranslationTarget,
  input: ReconcileInput = {},
): Promise<Reconciled> {
  const before = await changes.records.get(PROGRESS, progressId(changes.branch, target));
  const node = before?.translationId ? await changes.get(before.translationId) : undefined;
  const next = await nextVersion(changes, plan, target, node, input);
  const { _type } = plan.master;
  const content = withOwnContent(plan, next.content, (node && input.migrate?.own(node)) ?? node);
  if (!node && (input.change || (next.tasks.length === 0 && !plan.isPaused))) {
    next.progress.translationId = (await createTranslation(changes, plan, target, content))._doc;
  } else if (node && !(isSame(content, contentOf(node)) && node._type === _type)) {
    await changes.update(node._doc, { ...withContent(node, content), _type });
  }
  await saveProgress(changes, next.progress);
  return next;
}

/** Works out what follows the stored translation `node`. Only its approved copy is written. */
export async function nextVersion(
  changes: Changes,
  plan: TranslationPlan,
  target: TranslationTarget,
  node: ContentNode | undefined,
  input: ReconcileInput,
): Promise<Reconciled> {
  const { branch, records } = changes;
  const { master } = plan;
  const before = await records.get(PROGRESS, progressId(branch, target));
  const touch = await records.get(TOUCHES, masterKey(branch, master._doc));
  const [isTarget, hasHistory] = [isWanted(plan, target), before?.translationId !== undefined];
  const isTouched =
    isTarget &&
    touch?.locales.includes(target.locale) &&
    (hasHistory ? touch.changeset !== before?.touch : touch.changeset === master._system.changeset);
  const options: MergeOptions = {
    ...mergeOptions(plan, before, input.glossary),
    keepsGaps: !isTarget,
    touch: isTouched ? (touch?.fresh ? 'fresh' : 'rewrite') : undefined,
  };

  const source = sharedContent(plan, master);
  const read = await readTranslation(branch, plan, before, { node });
  const stored = input.migrate?.shared(read) ?? read;
  const changed = await input.change?.(stored, (it) => mergeDocument(it, source, options));
  const translation = changed ?? stored;
  const follows = isFollowing(plan, target);
  const merged = follows
    ? mergeWithinSchema(await changes.dictionary(), plan, translation, source, {
        ...options,
        answers: input.answers,
        edited: changed?.edited,
        isSchemaNew: isTarget && before?.policy !== plan.policy,
      })
    : visitFields(plan, translation);

  const tasks = isSent(plan, target) ? merged.tasks : [];
  if (node) noteChange(changes, node._doc, onlyFollowsEdit(stored, input));
  const version = node?._system.changeset;
  const replaced = version
    ? [...(changed?.replaced ?? []), ...merged.replaced].map((edit) => ({ ...edit, version }))
    : [];
  const reported = before?.replaced ?? [];
  const earlier =
    changed && reported.length > 0
      ? stillReplaced(reported, visitFields(plan, stored).fields, merged.fields)
      : reported;
  const progress: Progress = {
    ...target,
    branch: branch.key,
    type: master._type,
    demand: target.edition === plan.edition ? configKeyOf(master) : undefined,
    translationId: node?._doc,
    seen: before && hasHistory && !follows ? before.seen : master._system.changeset,
    fields: node || changed || merged.tasks.length === 0 ? merged.state : {},
    from: before && !isTarget ? before.from : plan.from,
    policy: before && !isTarget ? before.policy : plan.policy,
    touch: touch?.changeset,
    state: tasks.length > 0 ? 'pending' : settledState(merged.state),
    replaced: [...earlier, ...replaced].slice(-MAX_REPLACED),
    ...(await followInApprovedCopy(changes, plan, before, merged, input)),
  };
  return { content: merged.content, progress, tasks };
}

/** Whether a merge can bring in nothing but the master's edits: no person's wording, and no text translated anew. */
function onlyFollowsEdit(
  { state }: Translation,
  { answers, change, changeApproved, migrate }: ReconcileInput,
): boolean {
  const isRedone = [...(answers?.values() ?? [])].some((answer) => answer.isRedone);
  return !isRedone && !findInState(state, holdsBackWording) && !change && !changeApproved && !migrate;
}

/**
 * Whether a text may have a person's wording that readers do not get yet, and that a merge could release: one for a
 * newer source, or a join that may include another sentence.
 */
function holdsBackWording(state: FieldState): boolean {
  const [summary, spans = []] = [summaryOf(state), state.origin?.segments?.spans];
  const isOpenJoin = ({ ids, doubt }: (typeof spans)[number]): boolean =>
    ids.length > 1 && Boolean(summary?.omitted || doubt === 'uncertain');
  return Boolean(summary?.waiting) || spans.some((span) => span.ahead || isOpenJoin(span));
}

/** The state of a translation for which the machine is asked nothing. */
export function settledState(state: FieldState): TranslationState {
  if (findInState(state, problemOf)) return 'failed';
  return findInState(state, (it) => it.status ?? summaryOf(it)?.stale) ? 'stale' : 'current';
}

function createTranslation(
  changes: Changes,
  { master }: Pick<TranslationPlan, 'master'>,
  { locale, edition }: TranslationTarget,
  content: JsonObject,
): Promise<ContentNode> {
  const _features = { [TRANSLATION]: { 'master-node-id': master._doc, locale, edition }, 'f:locale': { locale } };
  return changes.create({ ...content, _type: master._type, _features }, { beside: master._doc });
}
