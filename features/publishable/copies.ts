/** Makes the published copies of a master's translations from its `Publication`. It is safe to repeat. */
import { type Changes, type ContentNode, contentOf, type JsonObject, withContent } from 'dragoman-cms/feature';
import { isUnderReview, localeOf, translationsOf, updatePublishedFamily } from 'dragoman-cms/features/multilingual';
import { COPY_STATES, includesLocale, isSameContent, PUBLICATIONS, PUBLISHABLE, recordIdOf } from './publication.ts';

/** Announced on a master when any of its family's published copies changes. The detail has their `locales`. */
export const COPIES_CHANGED = 'published-copies-changed';

/** A published master: its copy, its draft, and whether the two are the same. */
type PublishedMaster = { copy: ContentNode; draft: ContentNode; isCurrent: boolean };

/** For each transaction, the translations to refresh by master. */
const dueTranslations = new WeakMap<Changes['records'], Map<string, Set<string>>>();

/** Refreshes the copy of a translation at the end of the commit, when its draft and its approval are final. */
export function refreshBeforeCommit(changes: Changes, master: string, translation: string): void {
  const due = dueTranslations.get(changes.records) ?? new Map<string, Set<string>>();
  const ids = (due.get(master) ?? new Set<string>()).add(translation);
  dueTranslations.set(changes.records, due.set(master, ids));
  const key = `${PUBLISHABLE} ${master}`;
  // Deferred twice, because a copy takes the labels that other features set in deferred steps of their own.
  changes.beforeCommit(key, async () => changes.beforeCommit(key, () => refreshCopies(changes, master, { only: ids })));
}

/**
 * Brings the copies of a master's translations, or of `only` those, up to date. `changed` lists locales whose copies
 * the caller has changed itself.
 */
export async function refreshCopies(
  changes: Changes,
  masterId: string,
  { only, changed = [] }: { only?: ReadonlySet<string>; changed?: string[] } = {},
): Promise<void> {
  const draft = await changes.find(masterId);
  if (!draft) return;
  const publication = await changes.records.get(PUBLICATIONS, recordIdOf(changes.branch, masterId));
  const copy = publication && (await changes.findPublished(masterId));
  const master = copy && { copy, draft, isCurrent: isSameContent(copy, draft) };
  const locales = [...changed];
  for (const { id, locale } of await translationsOf(changes, masterId)) {
    if (only && !only.has(id)) continue;
    const isWanted = master && includesLocale(publication, locale);
    if (await (isWanted ? refreshCopy(changes, master, id) : dropCopy(changes, id))) locales.push(locale);
  }
  if (locales.length === 0) return;
  await updatePublishedFamily(changes, masterId);
  await announceCopies(changes, draft, locales);
}

export function announceCopies(changes: Changes, master: ContentNode, locales: string[]): Promise<void> {
  return changes.announce(master, COPIES_CHANGED, { locales: [...new Set(locales)].filter(Boolean).sort() });
}

/** A master's own locale, or `''` if it has none. */
export async function ownLocale(changes: Changes, master: ContentNode): Promise<string> {
  return localeOf((await changes.dictionary()).featuresOf(master)) ?? '';
}

/** Returns whether there was a copy. */
export async function dropCopy(changes: Changes, id: string): Promise<boolean> {
  const key = recordIdOf(changes.branch, id);
  if (!(await changes.records.get(COPY_STATES, key))) return false;
  changes.records.delete(COPY_STATES, key);
  await changes.deletePublished(id);
  return true;
}

/** Returns whether the copy has changed. */
async function refreshCopy(changes: Changes, master: PublishedMaster, id: string): Promise<boolean> {
  const key = recordIdOf(changes.branch, id);
  const translation = await changes.get(id);
  const [before, stored] = [await changes.findPublished(id), await changes.records.get(COPY_STATES, key)];
  const dictionary = await changes.dictionary();
  const source = isUnderReview(dictionary.featuresOf(master.draft)) ? await changes.findApproved(id) : translation;
  const content = master.isCurrent && source ? contentOf(source) : before && contentOf(before);
  if (!content) return dropCopy(changes, id);
  const state = { state: {}, isComplete: true };
  if (JSON.stringify(state) !== JSON.stringify(stored)) changes.records.put(COPY_STATES, key, state);

  const copy = assemble(master, content, source ?? translation, before);
  const isAsBefore = before && isSameContent(before, copy);
  if (isAsBefore && before._system.published?.changeset === copy._system.published?.changeset) return false;
  await changes.putPublished(copy, { takesLabels: master.isCurrent });
  return true;
}

/**
 * A translation's next copy. What the translation has of its own, its files and its `perLocale` properties, answers no
 * sentence and so cannot be told from the next version. While the master has a later draft, those stay as they were.
 */
function assemble(
  master: PublishedMaster,
  content: JsonObject,
  source: ContentNode,
  before?: ContentNode,
): ContentNode {
  const { _attachments: _, ...withoutFiles } = source;
  const own = master.isCurrent ? source : (before ?? withoutFiles);
  const { created_on, published } = master.copy._system;
  return {
    ...withContent(own, content),
    _type: master.copy._type,
    _system: { ...source._system, created_on, published },
  };
}
