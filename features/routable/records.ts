/** What the feature stores: the paths of each family, and the owner of each path. */
import { type Branch, type Changes, type Collection, type List, listRecords, stableId } from 'dragoman-cms/feature';

/** The paths of a master and its translations, by locale. A master with no locale is under `''`. */
export type Routes = {
  branch: string;
  master: string;
  drafts: Record<string, string>;
  /** The paths of what readers get. */
  served: Record<string, string>;
  /** Whether the master is published. Without `f:publishable` it is always `live`. */
  state: 'draft' | 'published' | 'live';
  /** The nodes whose slug no longer follows its property. */
  fixed: string[];
  /** While a release waits to publish a version, slugs are fixed and no claim is freed, so that it finds its paths. */
  isPinned?: boolean;
  /** Every path that the family has claimed, including those that now redirect. */
  claimed: string[];
};

export const ROUTES: Collection<Routes> = { name: 'routes', indexes: [['branch', 'state']] };

export type Owner = { master: string; locale: string };

/**
 * The owner of a path. One that `wasServed` is kept when the path changes, and redirects to the new one. When a draft
 * takes such a path, readers are still redirected to its `formerOwner` until that draft is published.
 */
export type PathClaim = Owner & { wasServed: boolean; formerOwner?: Owner };

/** Keyed by branch and path. This makes paths unique: of two writes that claim one, only the first commits. */
export const PATHS: Collection<PathClaim> = { name: 'paths' };

/** The paths that a deleted family had served, each with its locale. They are free, and redirect again after a restore. */
export const DELETED_PATHS: Collection<{ paths: { path: string; locale: string }[] }> = { name: 'deleted-paths' };

export function routesId(branch: Branch, master: string): string {
  return `${branch.key}/${master}`;
}

export function pathId(branch: Branch, path: string): string {
  return stableId(branch.key, path);
}

/** The stored routes of these masters, by `_doc`, in one read. */
export async function routesOf(branch: Branch, masters: readonly string[]): Promise<Map<string, Routes>> {
  const ids = masters.map((master) => routesId(branch, master));
  const found = ids.length > 0 ? await branch.store.getMany(ROUTES, ids) : [];
  return new Map(found.flatMap((record) => (record ? [[record.data.master, record.data]] : [])));
}

export function stagedRoutesOf(changes: Changes, master: string): Promise<Routes | undefined> {
  return changes.records.get(ROUTES, routesId(changes.branch, master));
}

/** The owners of these normalized paths, as the branch shows them, by path, in one read. */
export async function findPaths(branch: Branch, paths: readonly string[]): Promise<Map<string, PathClaim>> {
  const ids = paths.map((path) => pathId(branch, path));
  const found = ids.length > 0 ? await branch.store.getMany(PATHS, ids) : [];
  const shown = (claim: PathClaim): PathClaim =>
    claim.formerOwner && !branch.seesDrafts ? { ...claim.formerOwner, wasServed: true } : claim;
  return new Map(found.flatMap((record, at) => (record ? [[paths[at] as string, shown(record.data)]] : [])));
}

/** One page of the routes of the families that are in one of these states, in order of `_doc`. */
export function listRoutes(
  branch: Branch,
  states: Routes['state'][],
  page: { skip: number; limit: number },
): Promise<List<Routes>> {
  const filter = { branch: branch.key, state: { $in: states } };
  return listRecords(branch.store, ROUTES, { ...page, filter }, (routes) => routes);
}
