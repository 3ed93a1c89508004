/**
 * The copies of a translation that readers get: the approved one under review, and the one that goes with a published
 * or pinned version of its master. `copyFor` makes both. They differ only in what becomes of text that was written for
 * another version: an approved copy keeps it, since it is all that is approved, and a published copy never has it.
 */
import { isDeepStrictEqual as isSame } from 'node:util';
import type { Changes, ContentNode, JsonObject } from 'dragoman-cms/feature';
import { targetOf } from 'dragoman-cms/features/translation';
import type { TranslationTarget } from '../config.ts';
import { type ComposedCopy, type CopySources, composeReaderCopy } from '../merge/reader-copy.ts';
import { childState, type FieldState } from '../merge/state.ts';
import type { Translation } from '../merge/types.ts';
import { isFollowing, isWanted, languagesOf, planFor, type TranslationPlan } from '../plan.ts';
import { fieldStates, PROGRESS, type Progress, progressId } from '../records.ts';
import { mergeOptions, readApproved, readTranslation, sharedContent, withOwnContent } from './stored.ts';

/** A translation's properties as readers get them. Store `state` beside them, and pass both back as `previous`. */
export type ReaderCopy = { content: JsonObject; state: JsonObject };

/** `changeset` is the version of the master that the copy answers. */
type CopyState = { changeset: string; fields: FieldState };

/** What a write does to the approved copy before that is merged. */
export type ApprovedChange = {
  /** Changes its states, to lock or unlock. */
  changeApproved?(state: FieldState): FieldState;
  /** A change of the content model, which the translation gets too. */
  migrate?: { shared(stored: Translation): Translation; own(node: ContentNode): JsonObject };
};

/** For each transaction, by `_doc`, whether all that it has done to a translation is to follow an edit of its master. */
const onlyFollowed = new WeakMap<Changes['records'], Map<string, boolean>>();

/** Records what kind of change a translation gets in this commit. One that only follows an edit corrects no older copy. */
export function noteChange({ records }: Changes, translation: string, onlyFollows: boolean): void {
  const noted = onlyFollowed.get(records) ?? new Map<string, boolean>();
  onlyFollowed.set(records, noted.set(translation, onlyFollows && noted.get(translation) !== false));
}

/** `plan` is that of the version that the copy is for, and `latest` that of the master as it is now. */
function copyFor(
  { plan, latest = plan }: { plan: TranslationPlan; latest?: TranslationPlan },
  target: TranslationTarget,
  sources: CopySources,
): Promise<ComposedCopy> {
  const [keepsGaps, languages] = [!isWanted(latest, target), languagesOf(plan, target.locale)];
  return composeReaderCopy(sources, { ...mergeOptions(plan, undefined), keepsGaps, languages });
}

/** What needs no translation, such as a price, reaches the approved copy without a new approval. Its locks hold too. */
export async function followInApprovedCopy(
  changes: Changes,
  plan: TranslationPlan,
  before: Progress | undefined,
  draft: Translation,
  { changeApproved, migrate }: ApprovedChange,
): Promise<Pick<Progress, 'approvedFields' | 'isApproved'>> {
  const approved = before && (await readApproved(changes, plan, before));
  if (!before || !approved) return { isApproved: false };
  const { node, translation } = approved;
  const read = { ...translation, state: changeApproved?.(translation.state) ?? translation.state };
  const stored = migrate?.shared(read) ?? read;
  const isSettled = !changeApproved && isSame(stored.base, draft.base);
  const { content, state } = isSettled
    ? stored
    : await copyFor({ plan }, before, { master: draft.base, draft: stored, keepsOtherVersions: true });
  const { _type } = plan.master;
  if (migrate || !isSame(content, stored.content) || node._type !== _type)
    await changes.amendApproved(node._doc, withOwnContent(plan, content, migrate?.own(node) ?? node), _type);
  return { approvedFields: state, isApproved: isSame(content, draft.content) && !isBehind(state, draft.state) };
}

/** Whether some approved text answers an older source than the draft does. Equal wording is then not approved for it. */
function isBehind(approved: FieldState, draft: FieldState): boolean {
  if (approved.status && !draft.status) return true;
  return Object.entries(approved.children ?? {}).some(([step, child]) => isBehind(child, childState(draft, step)));
}

/**
 * The copy of `translation` that goes with `master`, which may be any version of its master. It never has a sentence or
 * value of another version. Where neither the translation nor the `previous` copy has a sentence, its source stands in,
 * and `isComplete` is false. It is made `from` the translation, or under review from the approved copy. Undefined if
 * there is none, or if there is no `previous` and no text is translated. Nothing is written.
 *
 * The `perLocale` properties are those of `own`, by default of `from`. `isFollowing` is false for a translation that
 * nothing keeps in step: that is given as it is, and may answer any version.
 */
export async function readerCopy(
  changes: Changes,
  {
    master,
    translation,
    previous,
    own,
  }: { master: ContentNode; translation: ContentNode; previous?: ReaderCopy; own?: ContentNode },
): Promise<(ReaderCopy & { from: ContentNode; isComplete: boolean; isFollowing: boolean }) | undefined> {
  const target = targetOf(translation);
  if (!target) return undefined;
  const latest = await planFor(changes, await changes.get(master._doc));
  const progress = await changes.records.get(PROGRESS, progressId(changes.branch, target));
  const isReviewed = latest.config?.review === true;
  const from = isReviewed ? await changes.findApproved(translation._doc) : translation;
  if (!from) return undefined;
  const plan = await planFor(changes, master);
  const stored = (content: JsonObject, fields: FieldState): ReaderCopy & { from: ContentNode } => ({
    from,
    content: withOwnContent(plan, content, own ?? from),
    state: JSON.parse(JSON.stringify({ changeset: master._system.changeset, fields })),
  });
  // A translation that does not follow its master has no record of which version its values were made for.
  if (!progress || !isFollowing(latest, target))
    return { ...stored(sharedContent(plan, from), {}), isComplete: true, isFollowing: false };

  const source = sharedContent(plan, master);
  const read = { node: from, state: fieldStates(progress)[isReviewed ? 'approved' : 'draft'] };
  const { content, state, gaps } = await copyFor({ plan, latest }, target, {
    master: source,
    draft: await readTranslation(changes.branch, latest, progress, read),
    previous: previous && (await readPrevious(changes, plan, previous)),
    isPreviousUpToDate:
      previous?.state.changeset === master._system.changeset &&
      onlyFollowed.get(changes.records)?.get(translation._doc),
  });
  if (!previous && gaps > 0 && isSame(content, source)) return undefined;
  return { ...stored(content, state), isComplete: gaps === 0, isFollowing: true };
}

/** An earlier copy, with the version of the master that it answers. */
async function readPrevious(
  { branch }: Changes,
  plan: TranslationPlan,
  { content, state }: ReaderCopy,
): Promise<Translation | undefined> {
  const { master } = plan;
  const { changeset, fields = {} } = state as Partial<CopyState>;
  if (!changeset) return undefined;
  const version = changeset === master._system.changeset ? master : await branch.version(master._doc, changeset);
  return { base: sharedContent(plan, version), content: sharedContent(plan, content), state: fields };
}
