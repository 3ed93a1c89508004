import type { JsonObject } from '../../shared/json.ts';
import { nameKeysOf } from '../../shared/node-name.ts';
import type { List } from '../../shared/replies/common.ts';
import type { ContentNode } from '../../shared/replies/content.ts';
import type { PublicationStatus, ReleaseRow } from '../../shared/replies/publishing.ts';
import { api } from '../api/client.ts';
import { childIdsOf, countChildren, type OpenFolder, readFolder } from '../api/folders.ts';
import { type ContentRow, findContent, LATEST_FIRST, readSchema } from '../api/nodes.ts';
import { findPendingReleases, findPublications } from '../api/publishing.ts';
import type { Workspace } from '../api/workspace.ts';
import { objectAt } from '../lib/json.ts';
import { PAGE_ROWS } from '../ui/table.tsx';

/** Deletions, locks and publishing change no node's modification time, so the page is read again after this long. */
const MAX_AGE_MS = 30_000;

/** What the list shows, as it stands in the address. `state` is that of a translation, into `locale` or any. */
export type View = Partial<
  Record<'search' | 'type' | 'folder' | 'state' | 'locale' | 'publication' | 'sort' | 'skip', string>
>;

/** `release` is a scheduled one that holds the node. */
export type ListRow = ContentRow & { childCount?: number; publication?: PublicationStatus; release?: ReleaseRow };

/** `newest` is when any node was last written, by the server's clock. */
export type LiveContent = List<ListRow> & { folder?: OpenFolder; newest: number; readAt: number };

/**
 * A page of content, or `last` again while no node has been written since. Counting those is much less work than a
 * search, and leaves nothing in the audit log.
 */
export async function liveContent(workspace: Workspace, view: View, last?: LiveContent): Promise<LiveContent> {
  const address = `${workspace.branchPath}/nodes/query`;
  const isTranslating = last?.rows.some(({ status }) => status.some(({ state }) => state === 'pending'));
  if (last && !isTranslating && Date.now() - last.readAt < MAX_AGE_MS) {
    const since = { '_system.modified_on.ms': { $gt: last.newest } };
    if ((await api.post<List<never>>(address, since, { params: { limit: 0 } })).total_rows === 0) return last;
  }
  const { rows } = await api.post<List<ContentNode>>(
    address,
    { _fields: { _system: 1 } },
    { params: { limit: 1, sort: LATEST_FIRST } },
  );
  const folder = view.folder ? await readFolder(workspace, view.folder) : undefined;
  const { search, state, locale, skip } = view;
  const [query, sort] = await Promise.all([queryOf(workspace, view, folder), sortOf(workspace, view)]);
  const collation = view.sort?.endsWith('name') ? 'en' : undefined;
  const list = await findContent(
    workspace,
    { search, state, locale, query, collation },
    { skip, limit: PAGE_ROWS, sort },
  );
  return {
    ...list,
    rows: await withStates(workspace, list.rows),
    folder,
    newest: rows[0]?._system.modified_on.ms ?? 0,
    readAt: Date.now(),
  };
}

async function queryOf(workspace: Workspace, { type, publication }: View, folder?: OpenFolder): Promise<JsonObject> {
  const $and: JsonObject[] = [];
  if (folder) {
    // Its folders are shown above the list.
    const folders = new Set(folder.folders.map(({ id }) => id));
    $and.push({ _doc: { $in: (await childIdsOf(workspace, folder.id)).filter((id) => !folders.has(id)) } });
  }
  if (publication)
    $and.push({ _doc: { $in: (await findPublications(workspace, { state: publication })).map(({ _doc }) => _doc) } });
  return { ...(type && { _type: type }), ...($and.length > 0 && { $and }) };
}

/** The `sort` parameter for `name`, `changed` or `created`, which a leading `-` turns round. */
async function sortOf(workspace: Workspace, { sort, type }: View): Promise<string | undefined> {
  if (!sort) return undefined;
  const keys = sort.endsWith('name')
    ? await nameKeysFor(workspace, type)
    : [sort.endsWith('created') ? '_system.created_on.ms' : '_system.modified_on.ms'];
  return JSON.stringify(Object.fromEntries(keys.map((key) => [key, sort.startsWith('-') ? -1 : 1])));
}

/** The properties that name the nodes of a type, going by its schema. */
async function nameKeysFor(workspace: Workspace, type: string | undefined): Promise<string[]> {
  const properties = type ? objectAt(await readSchema(workspace, type), 'properties') : {};
  const texts = Object.keys(properties).filter((key) => objectAt(properties, key).type === 'string');
  const keys = nameKeysOf(Object.fromEntries(texts.map((key) => [key, 'text'])));
  return [...new Set(['title', ...(keys.length > 0 ? keys : ['name'])])];
}

async function withStates(workspace: Workspace, rows: ContentRow[]): Promise<ListRow[]> {
  const nodes = rows.map(({ node }) => node._doc);
  const [counts, publications, releases] = await Promise.all([
    countChildren(workspace, nodes),
    findPublications(workspace, { nodes }),
    findPendingReleases(workspace, nodes),
  ]);
  return rows.map((row) => ({
    ...row,
    childCount: counts[row.node._doc],
    publication: publications.find(({ _doc }) => _doc === row.node._doc),
    release: releases.find((it) => it.state === 'scheduled' && it.nodes.includes(row.node._doc)),
  }));
}
