import type { JsonObject } from '../../shared/json.ts';
import { displayNameOf } from '../../shared/node-name.ts';
import type { List } from '../../shared/replies/common.ts';
import type { ContentNode, Features } from '../../shared/replies/content.ts';
import type { NodeStatus, StatusRow } from '../../shared/replies/translation.ts';
import { type Params, path } from '../lib/route.ts';
import { api } from './client.ts';
import type { Workspace } from './workspace.ts';

export const LATEST_FIRST = JSON.stringify({ '_system.modified_on.ms': -1 });
/** The locale code for "no language". No translation has it, so a read in it gives only masters and plain nodes. */
export const NO_LANGUAGE = 'zxx';
const NOT_CONTENT = ['d:type', 'd:feature', 'd:association', 'n:root'];

/** A row of the content list. Its node has its name and system fields, and may lack other content. */
export type ContentRow = NodeStatus & { node: ContentNode };

type ContentFilter = {
  query?: JsonObject;
  search?: string;
  state?: string;
  locale?: string;
  collation?: string;
};

export function readNode(workspace: Workspace, id: string, locale = 'default'): Promise<ContentNode> {
  return api.get(workspace.nodePath(id), { locale });
}

/** The nodes that exist of these, as they are stored. */
export async function readNodes(workspace: Workspace, ids: string[]): Promise<ContentNode[]> {
  const params = { limit: -1, locale: NO_LANGUAGE };
  return (await api.post<List<ContentNode>>(`${workspace.branchPath}/nodes/query`, { _doc: { $in: ids } }, { params }))
    .rows;
}

export async function readStatus(workspace: Workspace, id: string): Promise<StatusRow[]> {
  return (await api.get<List<StatusRow>>(`${workspace.nodePath(id)}/i18n/status`, { all: true })).rows;
}

/** The schema of a type combined with these features. Its `_features` lists every feature that then applies. */
export function readSchema(workspace: Workspace, type: string, features: string[] = []): Promise<JsonObject> {
  return api.get(workspace.branchPath + path`/schemas/${type}`, { features: features.join(',') });
}

/**
 * Finds masters and untranslated nodes, with their translation status. Readers may not see status, so they get none,
 * and their searches return translations as separate rows.
 */
export async function findContent(
  workspace: Workspace,
  filter: ContentFilter,
  page: Params,
): Promise<List<ContentRow>> {
  const { branchPath } = workspace;
  const { search } = filter;
  const query = { _type: { $nin: NOT_CONTENT }, ...filter.query };
  const params = { ...page, sort: page.sort ?? (search ? undefined : LATEST_FIRST) };
  if (workspace.can('translator'))
    return api.post(`${branchPath}/i18n/status/query`, { ...filter, query, matchesPrefix: true }, { params });
  const list = await api.post<List<ContentNode>>(
    `${branchPath}/nodes/find`,
    { query, search },
    { params: { ...params, locale: search ? 'default' : NO_LANGUAGE } },
  );
  return { ...list, rows: list.rows.map((node) => ({ node, status: [] })) };
}

/** A node without the fields that only the server writes. */
export function editable({ _doc, _system, _attachments, _changesetId, ...rest }: JsonObject): JsonObject {
  return rest;
}

/** A node without any field that starts with an underscore. */
export function contentOf(node: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(node).filter(([key]) => !key.startsWith('_')));
}

export function titleOf(node: JsonObject): string {
  const { _qname } = node;
  return displayNameOf(node) ?? (typeof _qname === 'string' && !_qname.startsWith('o:') ? _qname : 'Untitled');
}

export function localeOf(features: Features): string | undefined {
  const locale = features['f:locale']?.locale;
  return typeof locale === 'string' ? locale : undefined;
}

/** The `_doc` of the master that `node` translates, or undefined when it is not a translation. */
export function masterIdOf(node: ContentNode): string | undefined {
  const id = node._features['f:translation']?.['master-node-id'];
  return typeof id === 'string' ? id : undefined;
}
