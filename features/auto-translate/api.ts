/** Helpers for other features, imported as `dragoman-cms/features/auto-translate`. */
import { isDeepStrictEqual } from 'node:util';
import type { Changes, ContentNode, JsonObject } from 'dragoman-cms/feature';
import { targetOf } from './config.ts';
import { composeReaderCopy } from './merge/reader-copy.ts';
import type { FieldState } from './merge/state.ts';
import { isFollowing, isWanted, languagesOf, planFor } from './plan.ts';
import { mergeOptions, readTranslation, sharedContent, withOwnContent } from './reconcile/stored.ts';
import { fieldStates, PROGRESS, progressId } from './records.ts';

export { countTexts, migrateReaderCopy, migrateTranslation, type PropertyChange } from './migrate.ts';

/** A translation's properties as readers get them. Store `state` beside them, and pass both back as `previous`. */
export type ReaderCopy = { content: JsonObject; state: JsonObject };

/** `changeset` is the version of the master that the copy answers. */
type CopyState = { changeset: string; fields: FieldState };

/**
 * The copy of `translation` that goes with `master`, which may be any version of its master. It never has a sentence or
 * value of another version. Where neither the translation nor the `previous` copy has a sentence, its source stands in,
 * and `isComplete` is false. Under review it is made from the approved copy. Undefined if there is none, or if there is
 * no `previous` and no text is translated. Nothing is written.
 *
 * The `perLocale` properties are those of `own`, by default the translation's. `isFollowing` is false for a translation
 * that nothing keeps in step: that is given as it is, and may answer any version.
 */
export async function readerCopy(
  changes: Changes,
  {
    master,
    translation,
    previous,
    own,
  }: { master: ContentNode; translation: ContentNode; previous?: ReaderCopy; own?: ContentNode },
): Promise<(ReaderCopy & { isComplete: boolean; isFollowing: boolean }) | undefined> {
  const target = targetOf(translation);
  if (!target) return undefined;
  const latest = await planFor(changes, await changes.get(master._doc));
  const progress = await changes.records.get(PROGRESS, progressId(changes.branch, target));
  const isReviewed = latest.config?.review === true;
  const node = isReviewed ? await changes.findApproved(translation._doc) : translation;
  if (!node) return undefined;
  const plan = await planFor(changes, master);
  const source = sharedContent(plan, master);
  const stateFor = (fields: FieldState): JsonObject =>
    JSON.parse(JSON.stringify({ changeset: master._system.changeset, fields }));
  // A translation that does not follow its master has no record of which version its values were made for.
  if (!progress || !isFollowing(latest, target))
    return {
      content: withOwnContent(plan, sharedContent(plan, node), own ?? node),
      state: stateFor({}),
      isComplete: true,
      isFollowing: false,
    };

  const states = fieldStates(progress);
  const draft = await readTranslation(changes.branch, latest, progress, {
    node,
    state: isReviewed ? states.approved : states.draft,
  });
  const { changeset, fields = {} } = (previous?.state ?? {}) as Partial<CopyState>;
  const version =
    changeset &&
    (changeset === master._system.changeset ? master : await changes.branch.version(master._doc, changeset));
  const before =
    previous && version
      ? { base: sharedContent(plan, version), content: sharedContent(plan, previous.content), state: fields }
      : undefined;
  const keepsGaps = !isWanted(latest, target);
  const options = { ...mergeOptions(plan, undefined), keepsGaps, languages: languagesOf(plan, target.locale) };
  const { content, state, gaps } = await composeReaderCopy({ master: source, draft, previous: before }, options);
  if (!previous && gaps > 0 && isDeepStrictEqual(content, source)) return undefined;
  return {
    content: withOwnContent(plan, content, own ?? node),
    state: stateFor(state),
    isComplete: gaps === 0,
    isFollowing: true,
  };
}
