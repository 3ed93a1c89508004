import type { List } from '../../shared/replies/common.ts';
import type { ContentNode } from '../../shared/replies/content.ts';
import { withParams } from '../lib/route.ts';
import { api, readAllRows } from './client.ts';
import { NO_LANGUAGE } from './nodes.ts';
import type { Workspace } from './workspace.ts';

export const ROOT = 'root';
export const ROOT_NAME = 'Folders';

export type Folder = { id: string; label: string; childCount: number };
/** `trail` has the folders above it, from the top down. */
export type OpenFolder = Folder & { folders: Folder[]; trail: Omit<Folder, 'childCount'>[] };

export function folderAddress(id: string): string {
  return withParams('#/content', { folder: id });
}

/** Any node that has children is a folder, and so is an empty one that is marked as such. */
export function isFolder(workspace: Workspace, node: ContentNode, childCount = 0): boolean {
  return childCount > 0 || workspace.hasFeature(node, 'f:container');
}

/** A folder with the folders in it and above it. */
export async function readFolder(workspace: Workspace, id: string): Promise<OpenFolder> {
  const address = workspace.nodePath(id);
  const [{ children = [], ...folder }, { paths }] = await Promise.all([
    api.post<Folder & { children?: Folder[] }>(
      `${address}/tree`,
      {},
      { params: { containers: true, locale: NO_LANGUAGE } },
    ),
    api.get<{ paths: Record<string, string> }>(`${address}/paths`),
  ]);
  // The path from each folder starts with the name of the next one down.
  const above = id === ROOT ? [] : Object.entries(paths).sort(([, a], [, b]) => b.length - a.length);
  const trail = above.map(([parent], at) => ({
    id: parent,
    label: above[at - 1]?.[1].split('/')[1] ?? (parent === ROOT ? ROOT_NAME : '…'),
  }));
  return { ...folder, label: id === ROOT ? ROOT_NAME : folder.label || 'Untitled', folders: children, trail };
}

export async function childIdsOf(workspace: Workspace, id: string): Promise<string[]> {
  const address = `${workspace.nodePath(id)}/associations`;
  const links = await readAllRows((page) =>
    api.get<List<{ target: string }>>(address, { type: 'a:child', direction: 'OUTGOING', ...page }),
  );
  return links.map(({ target }) => target);
}

export async function folderOf(workspace: Workspace, id: string): Promise<string | undefined> {
  const params = { type: 'a:child', direction: 'INCOMING' };
  return (await api.get<List<{ source: string }>>(`${workspace.nodePath(id)}/associations`, params)).rows[0]?.source;
}

/** How many children each node has. Readers may not ask, and get no counts. */
export async function countChildren(workspace: Workspace, nodes: string[]): Promise<Record<string, number>> {
  return workspace.can('translator') ? api.post(`${workspace.branchPath}/children/count`, { nodes }) : {};
}

/** The parameters with which `POST B/nodes` creates a node in a folder. */
export function inFolder(id: string | undefined): Record<string, string> {
  return id ? { rootNodeId: id, parentFolderPath: '/' } : {};
}

export function moveTo(workspace: Workspace, folder: string, ids: string[]): Promise<unknown> {
  return api.post(`${workspace.branchPath}/movenodes`, { sourceNodeIds: ids, targetNodeId: folder });
}
