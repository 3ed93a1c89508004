/** Makes the published copies of a master's translations from its `Publication`. It is safe to repeat. */
import { isDeepStrictEqual } from 'node:util';
import type { Changes, ContentNode } from 'dragoman-cms/feature';
import { localeOf, translationsOf, updatePublishedFamily } from 'dragoman-cms/features/multilingual';
import { deriveCopy, findCopy, type TranslationCopy } from './derive.ts';
import { COPY_STATES, includesLocale, isSameContent, PUBLISHABLE, publicationOf, recordIdOf } from './publication.ts';

/** Announced on a master when any of its family's published copies changes. The detail has their `locales`. */
export const COPIES_CHANGED = 'published-copies-changed';

/** Copies of translations by `_doc`, to derive the next ones from in place of those that are published. */
export type Copies = ReadonlyMap<string, TranslationCopy>;

/** For each transaction, the translations to refresh by master. */
const dueTranslations = new WeakMap<Changes['records'], Map<string, Set<string>>>();

/** Refreshes the copy of a translation at the end of the commit, when its draft and its approval are final. */
export function refreshBeforeCommit(changes: Changes, master: string, translation: string): void {
  const due = dueTranslations.get(changes.records) ?? new Map<string, Set<string>>();
  const ids = (due.get(master) ?? new Set<string>()).add(translation);
  dueTranslations.set(changes.records, due.set(master, ids));
  changes.beforeCommit(`${PUBLISHABLE} ${master}`, () => refreshCopies(changes, master, { only: ids }));
}

/**
 * Brings the copies of a master's translations, or of `only` those, up to date. `changed` lists locales whose copies
 * the caller has changed itself.
 */
export async function refreshCopies(
  changes: Changes,
  masterId: string,
  { only, changed = [], copies }: { only?: ReadonlySet<string>; changed?: string[]; copies?: Copies } = {},
): Promise<void> {
  const draft = await changes.find(masterId);
  if (!draft) return;
  const publication = await publicationOf(changes, masterId);
  const master = publication && (await changes.findPublished(masterId));
  const locales = [...changed];
  for (const { id, locale } of await translationsOf(changes, masterId)) {
    if (only && !only.has(id)) continue;
    const hasChanged = master
      ? await refreshCopy(changes, master, id, { copies, isLive: includesLocale(publication, locale) })
      : await dropCopy(changes, id);
    if (hasChanged) locales.push(locale);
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

/** Returns whether readers had a copy. */
export async function dropCopy(changes: Changes, id: string): Promise<boolean> {
  const key = recordIdOf(changes.branch, id);
  const stored = await changes.records.get(COPY_STATES, key);
  if (!stored) return false;
  changes.records.delete(COPY_STATES, key);
  if (stored.unpublished) return false;
  await changes.deletePublished(id);
  return true;
}

/** Returns whether what readers get has changed. They get the copy if it `isLive`. */
async function refreshCopy(
  changes: Changes,
  master: ContentNode,
  id: string,
  { copies, isLive }: { copies?: Copies; isLive: boolean },
): Promise<boolean> {
  const key = recordIdOf(changes.branch, id);
  const stored = await changes.records.get(COPY_STATES, key);
  const before = await findCopy(changes, id);
  const copy = await deriveCopy(changes, master, id, copies ? copies.get(id) : before);
  if (!copy) return dropCopy(changes, id);
  const { node, state, isComplete } = copy;
  const next = { state, isComplete, ...(!isLive && { unpublished: node }) };
  if (!isDeepStrictEqual(next, stored)) changes.records.put(COPY_STATES, key, next);
  const wasLive = stored !== undefined && !stored.unpublished;
  if (!isLive) {
    if (wasLive) await changes.deletePublished(id);
    return wasLive;
  }

  const { created_on, published } = master._system;
  const isAsBefore = wasLive && before && isSameContent(before.node, node);
  if (isAsBefore && before.node._system.published?.changeset === published?.changeset) return false;
  await changes.putPublished({ ...node, _system: { ...node._system, created_on, published } });
  return true;
}
