/** Finds nodes for a viewer. The number of reads of the store does not depend on the number of nodes. */
import { type Attachment, type ContentNode, DragomanError, type Filter, hasRole } from 'dragoman-cms/feature';
import { localeOf, localizeMany, queryInLocales } from 'dragoman-cms/features/multilingual';
import { DRAFTS_SCOPE, PUBLISHED_SCOPE } from 'dragoman-cms/features/publishable';
import { findPaths, normalizePath, routesOf } from 'dragoman-cms/features/routable';
import { masterIdOf } from 'dragoman-cms/features/translation';
import { checkDeliveryLimit, MAX_SCANNED } from './limits.ts';
import { compileQuery, type ListQuery } from './query.ts';
import { inLocale, mayGet, type Viewer } from './viewer.ts';

/** A master with the node that serves it in the viewer's locale, which may be the master itself. */
export type Entry = {
  master: ContentNode;
  node: ContentNode;
  locale: string | undefined;
  /** The paths of the master and its translations, by locale. A master with no locale is under `''`. */
  paths: Record<string, string>;
};

/** The entries of these masters, by `_doc`. Those that the viewer may not get are left out. */
export async function loadEntries(viewer: Viewer, ids: readonly string[]): Promise<Map<string, Entry>> {
  const { branch, dictionary } = viewer;
  const found = await branch.findMany([...new Set(ids)]);
  const masters = [...found.values()].filter((node) => !masterIdOf(node) && mayGet(viewer, node));
  const nodes = await localizeMany(branch, masters, viewer.chain);
  const paths = await loadPaths(viewer, [...nodes.keys()]);
  return new Map(
    masters.flatMap((master) => {
      const node = nodes.get(master._doc);
      const entry = node && {
        master,
        node,
        locale: localeOf(dictionary.featuresOf(node)),
        paths: paths.get(master._doc) ?? {},
      };
      return entry ? [[master._doc, entry] as const] : [];
    }),
  );
}

/** The entry of a master, by its `_doc` or QName or by those of a translation. Throws `not-found` if there is none. */
export async function loadEntry(viewer: Viewer, id: string): Promise<Entry> {
  const node = await viewer.branch.find(id);
  const masterId = node && (masterIdOf(node) ?? node._doc);
  const entry = masterId && (await loadEntries(viewer, [masterId])).get(masterId);
  if (entry) return entry;
  throw new DragomanError('not-found', `There is no node "${id}"`);
}

/** The entry at a path, with the viewer in that path's locale. `redirect` is its new path, if it has moved. */
export async function findAtPath(
  anyLocale: Viewer,
  given: string,
): Promise<{ viewer: Viewer; entry: Entry; redirect?: string } | undefined> {
  const path = normalizePath(given);
  const claim = (await findPaths(anyLocale.branch, [path])).get(path);
  // A path with no locale belongs to a node that has none, and its references follow the `locale` parameter.
  const fallback = anyLocale.chain.orMaster ? undefined : 'none';
  const viewer = claim?.locale ? inLocale(anyLocale, claim.locale, fallback) : anyLocale;
  const entry = claim && (await loadEntries(viewer, [claim.master])).get(claim.master);
  const current = claim && entry?.paths[claim.locale];
  if (entry && current === path) return { viewer, entry };
  return entry && current && claim.wasServed ? { viewer, entry, redirect: current } : undefined;
}

/** The paths that the viewer gets for each of these masters, by locale. */
export async function loadPaths(viewer: Viewer, ids: readonly string[]): Promise<Map<string, Entry['paths']>> {
  const routes = [...(await routesOf(viewer.branch, ids))].filter(([, it]) => !viewer.isVisitor || it.state !== 'live');
  return new Map(routes.map(([id, { drafts, served }]) => [id, viewer.branch.seesDrafts ? drafts : served]));
}

/** One page of the entries that match, with the count of all matches. */
export async function listEntries(viewer: Viewer, list: ListQuery): Promise<{ entries: Entry[]; total: number }> {
  const { filter, among, page, isTextSort } = compileQuery(viewer.dictionary, list);
  const { isVisitor, chain } = viewer;
  // A release's preview merges its rows with the stored ones in memory, skipped rows too, so `skip` is limited.
  if (viewer.preview !== undefined && !viewer.branch.seesDrafts) checkDeliveryLimit('releaseSkip', page.skip);
  const { branch, ...options } = await queryInLocales(viewer.branch, chain, { publishedOnly: isVisitor, among });
  const scopes: Filter[] = [...options.scopes];
  if (isVisitor) scopes.push(branch.seesDrafts ? DRAFTS_SCOPE : PUBLISHED_SCOPE);
  const { rows, total_rows } = await branch.query(filter, page, {
    ...options,
    scopes,
    search: list.search?.trim() ? list.search : undefined,
    matchesPrefix: true,
    maxScanned: isVisitor && viewer.preview === undefined ? (viewer.settings.maxScanned ?? MAX_SCANNED) : undefined,
    collation: isTextSort ? (chain.locales[0] ?? (await branch.project()).locales[0] ?? 'en') : undefined,
  });
  const ids = rows.map((row) => masterIdOf(row) ?? row._doc);
  const entries = await loadEntries(viewer, ids);
  return { entries: ids.flatMap((id) => entries.get(id) ?? []), total: total_rows };
}

/** An entry's files by id: its master's, and the served node's own, which win where both have an id. */
export function attachmentsOf({ branch }: Viewer, { master, node }: Entry): Map<string, Attachment> {
  const isEditor = hasRole(branch.caller.actor, 'editor');
  const all = Object.entries({ ...master._attachments, ...node._attachments });
  return new Map(all.filter(([, attachment]) => isEditor || !attachment.editorsOnly));
}

/** The URL of an entry's file, if it has that one. It names the file's version, so that caches can keep it for good. */
export function fileUrl(viewer: Viewer, entry: Entry, id: string): string | undefined {
  const { master, node, locale } = entry;
  const attachment = attachmentsOf(viewer, entry).get(id);
  if (!attachment) return undefined;
  const query = new URLSearchParams({ v: attachment.objectId });
  if (node !== master && locale && node._attachments?.[id]) query.set('locale', locale);
  if (viewer.preview) query.set('preview', viewer.preview);
  return `${viewer.base}/nodes/${master._doc}/attachments/${encodeURIComponent(id)}?${query}`;
}
