/** Keeps drafts hidden from readers, and published translations in step, as nodes and definitions are written. */
import {
  type Changes,
  type ContentNode,
  defineInterceptor,
  type FeatureJob,
  type JobResult,
  redefinesFeatures,
} from 'dragoman-cms/feature';
import { translationsOf, updatePublishedFamily } from 'dragoman-cms/features/multilingual';
import { masterIdOf } from 'dragoman-cms/features/translation';
import { announceCopies, dropCopy, ownLocale, refreshBeforeCommit, refreshCopies } from './copies.ts';
import { isPublishable, PUBLICATIONS, PUBLISHABLE, recordIdOf } from './publication.ts';

export const WITHHOLD_JOB = 'withhold-drafts';

const NODES_PER_COMMIT = 50;

export const onMasterWrite = defineInterceptor({
  on: ['create', 'update', 'touch', 'delete'],
  when: ({ node, features, featuresBefore }) =>
    (PUBLISHABLE in features || PUBLISHABLE in featuresBefore) && !masterIdOf(node),
  async run({ operation, node, before, dictionary, features, featuresBefore, changes }, next) {
    const copy = operation === 'delete' && (await changes.findPublished(node._doc));
    const translations = copy ? await translationsOf(changes, node._doc) : [];
    await next();
    if (copy) {
      changes.records.delete(PUBLICATIONS, recordIdOf(changes.branch, node._doc));
      const published = translations.flatMap((it) => (it.published ? it.locale : []));
      const locales = [await ownLocale(changes, copy), ...published].filter(Boolean).sort();
      await announceCopies(changes, before ?? copy, locales);
      const detail = { locales, changeset: copy._system.changeset, by: changes.branch.caller.actor.name };
      await changes.announce(before ?? copy, 'unpublish', detail);
    }
    if (operation === 'delete') return;
    if (!before || JSON.stringify(features) === JSON.stringify(featuresBefore))
      await changes.withhold(node._doc, isPublishable(dictionary, node));
    else await syncWithholding(changes, await changes.get(node._doc));
  },
});

/** A translation is a draft when its master is. A change to it may be a correction, which goes live at once. */
export const onTranslationWrite = defineInterceptor({
  on: ['create', 'update', 'touch', 'approve', 'delete'],
  when: ({ node }) => masterIdOf(node) !== undefined,
  async run({ operation, node, dictionary, changes }, next) {
    await next();
    const master = await changes.find(String(masterIdOf(node)));
    if (master && !isPublishable(dictionary, master)) return;
    if (operation !== 'delete') {
      await changes.withhold(node._doc, true);
      if (master) refreshBeforeCommit(changes, master._doc, node._doc);
    } else if ((await dropCopy(changes, node._doc)) && master) {
      changes.beforeCommit(`${PUBLISHABLE} deleted ${node._doc}`, async () =>
        refreshCopies(changes, master._doc, { changed: [await ownLocale(changes, { ...master, ...node })] }),
      );
    }
  },
});

/** A translation can come to answer its master without being written, as when its text is the same as the source. */
export const onTranslationFinished = defineInterceptor({
  on: ['announce'],
  when: ({ event, features }) => event === 'translation-finished' && PUBLISHABLE in features,
  async run({ node, detail, changes }, next) {
    await next();
    refreshBeforeCommit(changes, node._doc, String(detail.translationId));
  },
});

/** A definition can add or remove the feature, or change an edition or review, without a write to any node. */
export const onDefinitionWrite = defineInterceptor({
  on: ['update'],
  when: redefinesFeatures,
  async run({ changes, dictionary: before }, next) {
    await next();
    if (
      before.implies(PUBLISHABLE) ||
      (await changes.branch.withDrafts(false).hidesDrafts()) ||
      (await changes.dictionary()).implies(PUBLISHABLE)
    )
      changes.enqueue({ type: WITHHOLD_JOB, key: 'all' });
  },
});

/** The job that applies `syncWithholding` to every master. */
export async function withholdAllDrafts({ branch }: FeatureJob): JobResult {
  const batch: string[] = [];
  const commit = (ids: string[]): Promise<void> =>
    branch.write(async (changes) => {
      for (const id of ids) {
        const master = await changes.find(id);
        if (master) await syncWithholding(changes, master);
      }
    });
  for await (const node of branch.scan({})) {
    if (!masterIdOf(node) && batch.push(node._doc) === NODES_PER_COMMIT) await commit(batch.splice(0));
  }
  await commit(batch);
}

/** Hides or shows a master and its translations, as its features now ask. */
async function syncWithholding(changes: Changes, master: ContentNode): Promise<void> {
  const isDraft = isPublishable(await changes.dictionary(), master);
  const wasShown = (await changes.branch.withDrafts(false).find(master._doc)) !== undefined;
  const key = recordIdOf(changes.branch, master._doc);
  const isPublished = (await changes.records.get(PUBLICATIONS, key)) !== undefined;
  const translations = await translationsOf(changes, master._doc);
  for (const id of [master._doc, ...translations.map(({ id }) => id)]) await changes.withhold(id, isDraft);
  if (isPublished && !isDraft) changes.records.delete(PUBLICATIONS, key);
  // Readers still get the same: the published copy, the live node, or nothing.
  const isSameForReaders = isPublished ? isDraft : wasShown !== isDraft;
  if (!isPublished && isSameForReaders) return;
  const changed = isSameForReaders
    ? []
    : [await ownLocale(changes, master), ...translations.map(({ locale }) => locale)];
  await refreshCopies(changes, master._doc, { changed });
  await updatePublishedFamily(changes, master._doc);
}
