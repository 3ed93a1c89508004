import { type Changes, type ContentNode, canonicalLocale, DragomanError } from 'dragoman-cms/feature';
import { translationsOf } from 'dragoman-cms/features/multilingual';
import { ownLocale, refreshCopies } from './copies.ts';
import {
  includesLocale,
  isPublishable,
  PUBLICATIONS,
  PUBLISHABLE,
  type Publication,
  recordIdOf,
} from './publication.ts';

/**
 * Publishes a version of a master, in this commit. `version` is the draft, or an earlier one from `Branch.version`.
 *
 * Without `locales`, all its translations are published too, including those that are made later. With them, only
 * those are added, and the master is published only if its own locale is among them.
 */
export async function publish(changes: Changes, version: ContentNode, locales?: readonly string[]): Promise<void> {
  const { branch, records } = changes;
  const draft = await requirePublishable(changes, version._doc);
  const id = recordIdOf(branch, draft._doc);
  const before = await records.get(PUBLICATIONS, id);
  const own = await ownLocale(changes, version);
  const named = locales?.map(canonicalLocale);
  const { changeset } = version._system;
  const now = new Date();
  const isNewVersion = (named?.includes(own) ?? true) && changeset !== before?.published.changeset;
  const published = isNewVersion
    ? { changeset, by: branch.caller.actor.name, on: { ms: now.getTime(), timestamp: now.toISOString() } }
    : before?.published;
  if (!published) {
    const remedy = own ? `add "${own}" to the locales` : 'publish it without locales';
    throw new DragomanError('conflict', `A translation cannot be published before its master; ${remedy}`);
  }
  const base = { isAllLocales: false, exceptions: [], ...before, published };
  const next = named ? withLocales(base, named, true) : { published, isAllLocales: true, exceptions: [] };
  records.put(PUBLICATIONS, id, next);
  if (isNewVersion) {
    await changes.withhold(draft._doc, true);
    const copy = { ...version, _system: { ...version._system, published } };
    await changes.putPublished(copy, { takesLabels: changeset === draft._system.changeset });
  }
  await refreshCopies(changes, draft._doc, { changed: isNewVersion ? [own] : [] });
  await announce(changes, draft, 'publish', named ?? (await allLocales(changes, draft)), published.changeset);
}

/** Takes a master and its translations away from readers, or only `locales`. The master's own locale means all. */
export async function unpublish(changes: Changes, masterId: string, locales?: readonly string[]): Promise<void> {
  const draft = await requirePublishable(changes, masterId);
  const id = recordIdOf(changes.branch, masterId);
  const [before, copy] = [await changes.records.get(PUBLICATIONS, id), await changes.findPublished(masterId)];
  if (!before || !copy) return;
  const own = await ownLocale(changes, copy);
  const named = locales?.map(canonicalLocale);
  const isWhole = !named || named.includes(own);
  if (isWhole) {
    changes.records.delete(PUBLICATIONS, id);
    await changes.deletePublished(masterId);
  } else changes.records.put(PUBLICATIONS, id, withLocales(before, named, false));
  await refreshCopies(changes, masterId, { changed: isWhole ? [own] : [] });
  const concerned = isWhole ? await allLocales(changes, draft) : named;
  await announce(changes, draft, 'unpublish', concerned, before.published.changeset);
}

async function requirePublishable(changes: Changes, id: string): Promise<ContentNode> {
  const master = await changes.get(id);
  if (isPublishable(await changes.dictionary(), master)) return master;
  throw new DragomanError('invalid', `Node ${id} has no ${PUBLISHABLE}, so each save of it is live`);
}

function withLocales(publication: Publication, locales: string[], isIncluded: boolean): Publication {
  const switched = new Set(locales.filter((locale) => includesLocale(publication, locale) !== isIncluded));
  const kept = publication.exceptions.filter((locale) => !switched.delete(locale));
  return { ...publication, exceptions: [...kept, ...switched].sort() };
}

async function allLocales(changes: Changes, master: ContentNode): Promise<string[]> {
  const translations = await translationsOf(changes, master._doc);
  return [await ownLocale(changes, master), ...translations.map(({ locale }) => locale)].filter(Boolean);
}

function announce(
  changes: Changes,
  master: ContentNode,
  event: string,
  locales: string[],
  changeset: string,
): Promise<void> {
  const by = changes.branch.caller.actor.name;
  return changes.announce(master, event, { locales: [...new Set(locales)].sort(), changeset, by });
}
