import { contentOf, defineInterceptor } from 'dragoman-cms/feature';
import { AUTO_TRANSLATE, TRANSLATION, targetOf } from '../config.ts';
import { enqueueRemembering } from '../jobs/remember.ts';
import { enqueueTranslation } from '../jobs/translate-master.ts';
import type { Edit, Note } from '../merge/notes.ts';
import { recordEdits } from '../merge/record-edits.ts';
import { planFor } from '../plan.ts';
import { nextStep } from '../reconcile/reconcile.ts';
import { PROGRESS, progressId, saveProgress } from '../records.ts';

/**
 * Records which values of a translation a person has written, and merges with the master in the same commit. The edit
 * therefore counts as newer than any change of the master that a job is still translating.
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
    const plan = await planFor(changes, master);
    const edit: Edit = {
      by: context.by ?? context.caller.actor.name,
      locks: plan.config?.keepEdits || undefined,
      restores: context.isRestore || undefined,
    };
    const isNew = !before || !featuresBefore[TRANSLATION];
    const annotate = (notes: Note): Note =>
      isNew ? { edit, act: 'edit' } : recordEdits(notes, contentOf(before), contentOf(node), edit);
    const earlier = await changes.records.get(PROGRESS, progressId(changes.branch, target));
    // A second translation for the same locale and edition must not take over the first one's progress.
    if (isNew && earlier?.translationId) return next();

    const { content, progress, tasks } = await nextStep(changes, plan, target, node, { annotate });
    for (const key of Object.keys(contentOf(node))) delete node[key];
    Object.assign(node, content);
    await saveProgress(changes, progress);
    if (tasks.length > 0) enqueueTranslation(changes, master._doc);
    await next();
  },
});

/**
 * On approval, keeps the notes for the approved copy and enqueues the job that adds the translation to translation
 * memory. On deletion, removes the translation's progress.
 */
export const noteApprovalOrDeletion = defineInterceptor({
  on: ['approve', 'delete'],
  when: ({ features }) => TRANSLATION in features,
  async run({ operation, node, caller, changes }, next) {
    await next();
    const target = targetOf(node);
    const id = target && progressId(changes.branch, target);
    const progress = id && (await changes.records.get(PROGRESS, id));
    if (!progress) return;
    if (operation === 'delete') return changes.records.delete(PROGRESS, id);
    await saveProgress(changes, { ...progress, approvedNotes: progress.notes, isApproved: true, replaced: [] });
    enqueueRemembering(changes, node._doc, caller.actor.name);
  },
});
