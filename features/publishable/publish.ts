import { type Changes, type ContentNode, canonicalLocale, DragomanError } from 'dragoman-cms/feature';
import { translationsOf } from 'dragoman-cms/features/multilingual';
import { type Copies, ownLocale, refreshCopies } from './copies.ts';
import {
  includesLocale,
  isPublishable,
  PUBLICATIONS,
  PUBLISHABLE,
  type Publication,
  publicationOf,
  recordIdOf,
} from './publication.ts';

/**
 * Publishes a version of a master, in this commit. `version` is the draft, or an earlier one from `Branch.version`.
 *
 * Without `locales`, all its translations are published too, including those that are made later. With them, only
 * those are added, and the master is published only if its own locale is among them. `by` is the user to name as the
 * publisher, by default the caller.
 */
export async function publish(
  changes: Changes,
  version: ContentNode,
  {
    locales,
    copies,
    by = changes.branch.caller.actor.name,
  }: { locales?: readonly string[]; copies?: Copies; by?: string } = {},
): Promise<void> {
  const draft = await requirePublishable(changes, version._doc);
  const before = await publicationOf(changes, draft._doc);
  const own = await ownLocale(changes, version);
  const named = locales?.map(canonicalLocale);
  const { changeset } = version._system;
  const now = new Date();
  const isNewVersion = (named?.includes(own) ?? true) && changeset !== before?.published.changeset;
  const published = isNewVersion
    ? { changeset, by, on: { ms: now.getTime(), timestamp: now.toISOString() } }
    : before?.published;
  if (!published) {
    const remedy = own ? `add "${own}" to the locales` : 'publish it without locales';
    throw new DragomanError('conflict', `A translation cannot be published before its master; ${remedy}`);
  }
  const base = { isAllLocales: false, exceptions: [], ...before, published };
  const next = named ? withLocales(base, named, true) : { published, isAllLocales: true, exceptions: [] };
  await stagePublication(changes, version, next, copies);
  await announce(changes, draft, 'publish', named ?? (await allLocales(changes, draft)), {
    changeset: published.changeset,
    by,
  });
}

/** Brings back an earlier publication of a master, with its locales and its date. `copies` are those that it had. */
export async function republish(
  changes: Changes,
  masterId: string,
  earlier: Publication,
  copies: Copies,
): Promise<void> {
  const draft = await requirePublishable(changes, masterId);
  const { changeset } = earlier.published;
  await stagePublication(changes, await changes.branch.version(masterId, changeset), earlier, copies);
  await announce(changes, draft, 'publish', await allLocales(changes, draft), { changeset });
}

/** `version` becomes the master's copy, unless `publication` names the version that is published already. */
async function stagePublication(
  changes: Changes,
  version: ContentNode,
  publication: Publication,
  copies?: Copies,
): Promise<void> {
  const { published } = publication;
  const isNewVersion = published.changeset !== (await publicationOf(changes, version._doc))?.published.changeset;
  changes.records.put(PUBLICATIONS, recordIdOf(changes.branch, version._doc), publication);
  if (isNewVersion) {
    await changes.withhold(version._doc, true);
    await changes.putPublished({ ...version, _system: { ...version._system, published } });
  }
  await refreshCopies(changes, version._doc, {
    changed: isNewVersion ? [await ownLocale(changes, version)] : [],
    copies,
  });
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
  await announce(changes, draft, 'unpublish', concerned, { changeset: before.published.changeset });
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
  { changeset, by = changes.branch.caller.actor.name }: { changeset: string; by?: string },
): Promise<void> {
  return changes.announce(master, event, { locales: [...new Set(locales)].sort(), changeset, by });
}
