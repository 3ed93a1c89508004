/** Restoring a deleted master also restores the translations that were deleted with it, as they were. */
import {
  type Changes,
  type Collection,
  contentOf,
  DragomanError,
  defineInterceptor,
  type JsonObject,
} from 'dragoman-cms/feature';
import { targetOf } from 'dragoman-cms/features/translation';
import { MULTILINGUAL, TRANSLATION } from '../config.ts';
import { enqueueTranslation } from '../jobs/translate-master.ts';
import { PROGRESS, type Progress, progressId, saveProgress } from '../records.ts';

/** What a restore needs beyond the translation's versions: its last changeset, its progress and its approved copy. */
type DeletedTranslation = {
  id: string;
  changeset: string;
  progress: Progress;
  approved?: { changeset: string; type: string; content: JsonObject };
};

/** Keyed by `progressId`. */
export const DELETED_TRANSLATIONS: Collection<DeletedTranslation> = {
  name: 'deleted-translations',
  indexes: [['progress.branch', 'progress.master']],
};

/** Records a translation that is being deleted with its master. One that is deleted on its own is not recorded. */
export const recordDeletedWithMaster = defineInterceptor({
  on: ['delete'],
  when: ({ features }) => TRANSLATION in features,
  async run({ node, before, changes }, next) {
    const target = targetOf(node);
    if (!target || !before || (await changes.find(target.master))) return next();
    const key = progressId(changes.branch, target);
    const progress = await changes.records.get(PROGRESS, key);
    const copy = await changes.findApproved(node._doc);
    const approved = copy && { changeset: copy._system.changeset, type: copy._type, content: contentOf(copy) };
    if (progress)
      changes.records.put(DELETED_TRANSLATIONS, key, {
        id: node._doc,
        changeset: before._system.changeset,
        progress,
        approved,
      });
    return next();
  },
});

/**
 * Restores the recorded translations once a restore makes the node a master again. That may be a later restore, if the
 * first brings back a version from before the node was multilingual.
 */
export const restoreWithMaster = defineInterceptor({
  on: ['create', 'update'],
  when: ({ isRestore, features, featuresBefore }) =>
    isRestore && MULTILINGUAL in features && !(MULTILINGUAL in featuresBefore),
  async run({ node, caller, changes }, next) {
    await next();
    const { branch, records } = changes;
    const filter = { 'progress.branch': branch.key, 'progress.master': node._doc };
    for (const { id: key, data } of await branch.store.query(DELETED_TRANSLATIONS, { filter })) {
      records.delete(DELETED_TRANSLATIONS, key);
      if (caller.params?.translations !== 'false')
        await restoreTranslation(changes, data).catch((error) => refuse(data, error));
    }
    enqueueTranslation(changes, node._doc);
  },
});

/**
 * Restores one translation. Its progress is saved last, because `approve` would otherwise mark the newest text as
 * approved.
 */
async function restoreTranslation(
  changes: Changes,
  { id, changeset, progress, approved }: DeletedTranslation,
): Promise<void> {
  if (await changes.find(id)) return;
  if (approved) {
    await changes.restore(id, approved.changeset);
    await changes.approve(id);
    await changes.amendApproved(id, approved.content, approved.type);
  }
  if (approved?.changeset !== changeset) await changes.restore(id, changeset);
  await saveProgress(changes, progress);
}

/** Fails the whole restore. Skipping the translation would let the machine silently replace a person's work. */
function refuse({ id, progress }: DeletedTranslation, error: unknown): never {
  if (!(error instanceof DragomanError) || error.code === 'unavailable') throw error;
  const what = `The ${progress.locale} translation, node ${id}, cannot come back with its master: ${error.message}`;
  throw new DragomanError(error.code, `${what}. To restore the master alone, add ?translations=false`, {
    details: error.details,
  });
}
