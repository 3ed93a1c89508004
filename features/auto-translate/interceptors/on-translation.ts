import { contentOf, defineInterceptor } from 'dragoman-cms/feature';
import { targetOf } from 'dragoman-cms/features/translation';
import { AUTO_TRANSLATE, TRANSLATION } from '../config.ts';
import { enqueueRemembering } from '../jobs/remember.ts';
import { enqueueTranslation } from '../jobs/translate-master.ts';
import { recordEdits, type Write } from '../merge/edits.ts';
import type { Merged, MergeField } from '../merge/types.ts';
import { isFollowing, languagesOf, planFor } from '../plan.ts';
import { nextVersion, settledState } from '../reconcile/reconcile.ts';
import { readTranslation, sharedContent, visitFields, withOwnContent } from '../reconcile/stored.ts';
import { PROGRESS, progressId, saveProgress } from '../records.ts';

/**
 * Records which sentences of a translation a person has written, and merges with the master in the same commit. The
 * edit therefore counts as newer than any change of the master that a job is still translating.
 */
export const noteHandEdits = defineInterceptor({
  on: ['create', 'update'],
  when: ({ features, by }) => TRANSLATION in features && by !== AUTO_TRANSLATE,
  async run(context, next) {
    const { node, before, features, featuresBefore, changes } = context;
    const given = targetOf({ _features: features });
    const master = given && (await changes.find(given.master));
    // Without a master, `f:translation` will refuse the write.
    if (!given || !master) return next();
    const target = { ...given, master: master._doc };
    const earlier = await changes.records.get(PROGRESS, progressId(changes.branch, target));
    const isNew = !before || !featuresBefore[TRANSLATION] || !earlier?.translationId;
    // A second translation for the same locale and edition must not take over the first one's progress.
    if (earlier?.translationId && earlier.translationId !== node._doc) return next();

    const plan = await planFor(changes, master);
    const follows = isFollowing(plan, target);
    const write: Write = {
      editor: context.by ?? context.caller.actor.name,
      isRestore: context.isRestore && follows,
      locks: plan.config?.keepEdits,
      languages: languagesOf(plan, target.locale),
      master: sharedContent(plan, master),
      rulesFor: plan.rulesFor,
      ...(follows && { isCompared: plan.isCompared, holdsCompared: plan.holdsCompared }),
    };
    const { content, progress, tasks } = await nextVersion(changes, plan, target, isNew ? undefined : before, {
      change: (stored) => recordEdits(isNew ? undefined : stored, sharedContent(plan, node), write),
    });
    const merged = withOwnContent(plan, content, node);
    for (const key of Object.keys(contentOf(node))) delete node[key];
    Object.assign(node, merged);
    await saveProgress(changes, { ...progress, translationId: node._doc });
    if (tasks.length > 0) enqueueTranslation(changes, master._doc);
    await next();
  },
});

/**
 * On approval, marks the translation's texts, keeps their states for the approved copy and enqueues the job that adds
 * them to translation memory. On deletion, removes the translation's progress.
 */
export const noteApprovalOrDeletion = defineInterceptor({
  on: ['approve', 'delete'],
  when: ({ features }) => TRANSLATION in features,
  async run({ operation, node, before, caller, changes }, next) {
    await next();
    const target = targetOf(node);
    const id = target && progressId(changes.branch, target);
    const progress = id && (await changes.records.get(PROGRESS, id));
    if (!progress) return;
    if (operation === 'delete') return changes.records.delete(PROGRESS, id);
    const plan = await planFor(changes, await changes.get(progress.master));
    const { state: fields } = visitFields(
      plan,
      await readTranslation(changes.branch, plan, progress, { node: before }),
      approve,
    );
    const { notes: _, approvedNotes: __, ...rest } = progress;
    const state = progress.state === 'stale' ? settledState(fields) : progress.state;
    await saveProgress(changes, { ...rest, fields, approvedFields: fields, state, isApproved: true, replaced: [] });
    enqueueRemembering(changes, node._doc, caller.actor.name);
  },
});

/** Marks a text, or a doubtful value, as approved, unless it is only a stand-in for a translation. */
function approve(field: MergeField): Merged {
  const { source, value, state, rules } = field;
  const isStandIn =
    state.origin?.pseudo || (state.status && (state.status.base === undefined || state.status.hidden !== undefined));
  const isText = source !== undefined && rules.text();
  if (!(isText || state.origin?.doubt) || isStandIn) return field;
  return { value, state: { ...state, origin: { ...state.origin, approved: true } } };
}
