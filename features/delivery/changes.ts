/** Announces `delivery-changed` on a master, once in each commit that changes what readers get of it. */
import { type Changes, type ContentNode, defineInterceptor } from 'dragoman-cms/feature';
import { isUnderReview, localeOf, translationsOf } from 'dragoman-cms/features/multilingual';
import { COPIES_CHANGED, isPublishable } from 'dragoman-cms/features/publishable';
import { PATHS_CHANGED, routesOf, stagedRoutesOf } from 'dragoman-cms/features/routable';
import { masterIdOf } from 'dragoman-cms/features/translation';

const EVENT = 'delivery-changed';

/** For each transaction, the changed locales by master. */
const changedLocales = new WeakMap<Changes['records'], Map<string, Set<string>>>();

export const onPublishing = defineInterceptor({
  on: ['announce'],
  when: ({ event }) => event === COPIES_CHANGED || event === PATHS_CHANGED,
  async run({ node, detail, changes }, next) {
    await next();
    noteChange(changes, node, detail.locales as string[]);
  },
});

/** Without `f:publishable` a save is live. Under review, what readers get of a translation is its approved copy. */
export const onLiveWrite = defineInterceptor({
  on: ['create', 'update', 'touch', 'approve', 'delete'],
  when: ({ node }) => !node._is_association && !node._type.startsWith('d:'),
  async run({ operation, node, before, features, dictionary, changes }, next) {
    const masterId = masterIdOf(node);
    // A change to a master can affect every locale: translations inherit its attachments, and fall back to it.
    const translations = masterId || !before ? [] : await translationsOf(changes, node._doc);
    await next();
    const master = (await changes.find(masterId ?? node._doc)) ?? (masterId ? undefined : before);
    if (!master || (operation === 'approve' && !masterId)) return;
    const wasLive = !masterId && before && !isPublishable(dictionary, before);
    if (isPublishable(dictionary, master) && !wasLive) return;
    if (masterId && isUnderReview(dictionary.featuresOf(master))) {
      const [was, is] = [await changes.branch.findApproved(node._doc), await changes.findApproved(node._doc)];
      if (JSON.stringify(was) === JSON.stringify(is)) return;
    } else if (operation === 'approve') return;
    noteChange(changes, master, [localeOf(features) ?? '', ...translations.map(({ locale }) => locale)]);
  },
});

function noteChange(changes: Changes, master: ContentNode, locales: string[]): void {
  const byMaster = changedLocales.get(changes.records) ?? new Map<string, Set<string>>();
  const all = new Set([...(byMaster.get(master._doc) ?? []), ...locales]);
  changedLocales.set(changes.records, byMaster.set(master._doc, all));
  const key = `${EVENT} ${master._doc}`;
  // Deferred twice, so that it comes after the step in which `f:routable` updates the paths.
  changes.beforeCommit(key, async () => changes.beforeCommit(key, () => announce(changes, master, all)));
}

/** The paths are those of the changed locales, before and after. If any has moved, the alternates of all have changed. */
async function announce(changes: Changes, master: ContentNode, locales: Set<string>): Promise<void> {
  const id = master._doc;
  const [stored, staged] = await Promise.all([routesOf(changes.branch, [id]), stagedRoutesOf(changes, id)]);
  const [before, after] = [stored.get(id)?.served ?? {}, staged?.served ?? {}];
  const hasMoved = JSON.stringify(before) !== JSON.stringify(after);
  const paths = [before, after]
    .flatMap((served) => Object.entries(served))
    .flatMap(([locale, path]) => (hasMoved || !locale || locales.has(locale) ? path : []));
  const detail = { locales: [...locales].filter(Boolean).sort(), paths: [...new Set(paths)].sort() };
  await changes.announce((await changes.find(id)) ?? master, EVENT, detail);
}
