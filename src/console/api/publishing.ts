import type { List } from '../../shared/replies/common.ts';
import type { PublicationStatus, ReleasePlan, ReleaseRow } from '../../shared/replies/publishing.ts';
import { path } from '../lib/route.ts';
import { api, readAllRows } from './client.ts';
import type { Workspace } from './workspace.ts';

export const PUBLISHABLE = 'f:publishable';

type PublicationRow = PublicationStatus & { _doc: string };

/** The publishable ones among these nodes, or all that are in a state, which come without their `locales`. */
export async function findPublications(
  workspace: Workspace,
  filter: { nodes: string[] } | { state: string },
): Promise<PublicationRow[]> {
  if (!workspace.can('translator') || !workspace.definition(PUBLISHABLE)) return [];
  const address = `${workspace.branchPath}/publications/query`;
  return readAllRows((params) => api.post<List<PublicationRow>>(address, filter, { params }));
}

export function releasesPath({ project }: Workspace, id?: string): string {
  return path`/repositories/${project.repositoryId}/releases` + (id ? path`/${id}` : '');
}

/** The releases that have not gone live yet; with `nodes`, those that hold one of them. */
export async function findPendingReleases(workspace: Workspace, nodes?: string[]): Promise<ReleaseRow[]> {
  if (!workspace.can('translator') || !workspace.definition(PUBLISHABLE)) return [];
  const query = { state: { $in: ['open', 'finalized', 'scheduled'] }, archived: false, nodes: nodes && { $in: nodes } };
  return (await api.post<List<ReleaseRow>>(`${releasesPath(workspace)}/query`, query, { params: { limit: -1 } })).rows;
}

/** Changes some keys of a release, unless someone else has changed it since it was read. */
export function changeRelease(
  workspace: Workspace,
  release: ReleaseRow,
  change: Partial<ReleasePlan>,
): Promise<ReleaseRow> {
  const { _doc, _system, title, description, nodes, releaseDate, requireLocales } = release;
  const plan = { title, description, nodes, releaseDate, requireLocales, ...change };
  return api.put(releasesPath(workspace, _doc), plan, { changeset: _system.changeset });
}

/** Pins a release's nodes as they are now. If nothing holds it back, it is live by the reply. */
export function scheduleRelease(workspace: Workspace, id: string): Promise<ReleaseRow> {
  return api.post(`${releasesPath(workspace, id)}/finalize`, {}, { params: { wait: true } });
}
