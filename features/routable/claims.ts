/** Keeps a family's `Routes`, and its claims on paths, in step with its nodes. */
import type { Changes, ContentNode } from 'dragoman-cms/feature';
import { familyNodes } from 'dragoman-cms/features/multilingual';
import { isPublishable } from 'dragoman-cms/features/publishable';
import { configOf, pathFor, ROUTABLE } from './pattern.ts';
import {
  DELETED_PATHS,
  type Owner,
  PATHS,
  type PathClaim,
  pathId,
  ROUTES,
  type Routes,
  routesId,
  stagedRoutesOf,
} from './records.ts';

/** Announced on a master when paths that readers get have changed. The detail has their `locales`. */
export const PATHS_CHANGED = 'paths-changed';

/**
 * Claims a path, unless another node or locale has it; then it returns that owner. With `overRedirect`, it also takes a
 * path that only redirects.
 */
export async function claim(
  changes: Changes,
  path: string,
  owner: Owner,
  overRedirect: boolean,
): Promise<Owner | undefined> {
  const id = pathId(changes.branch, path);
  const held = await changes.records.get(PATHS, id);
  const isOwn = held?.master === owner.master && held.locale === owner.locale;
  if (held && !isOwn && !(overRedirect && (await isRedirect(changes, path, held, owner)))) return held;
  const formerOwner = held?.wasServed ? { master: held.master, locale: held.locale } : held?.formerOwner;
  if (!isOwn) changes.records.put(PATHS, id, { ...owner, wasServed: false, ...(formerOwner && { formerOwner }) });
  await amendRoutes(changes, owner.master, ({ claimed }) => ({ claimed: [...new Set([...claimed, path])] }));
  return undefined;
}

/** Whether a claim is for a path that its owner has left. */
async function isRedirect(changes: Changes, path: string, held: PathClaim, claimant: Owner): Promise<boolean> {
  const { drafts = {}, served = {}, isPinned } = (await stagedRoutesOf(changes, held.master)) ?? {};
  const isLeft = drafts[held.locale] !== path && served[held.locale] !== path;
  // Another family's claim counts only if readers were once served it. Otherwise it may have been made earlier in this
  // same commit, before that family's routes were updated.
  return isLeft && ((held.wasServed && !isPinned) || held.master === claimant.master);
}

/** Stages a change to a family's record, unless it changes nothing. Returns whether it did. */
export async function amendRoutes(
  changes: Changes,
  master: string,
  change: (routes: Routes) => Partial<Routes>,
): Promise<boolean> {
  const stored = await stagedRoutesOf(changes, master);
  const routes = stored ?? {
    branch: changes.branch.key,
    master,
    drafts: {},
    served: {},
    state: 'draft',
    fixed: [],
    claimed: [],
  };
  const next = { ...routes, ...change(routes) };
  if (JSON.stringify(next) === JSON.stringify(stored)) return false;
  changes.records.put(ROUTES, routesId(changes.branch, master), next);
  return true;
}

export function updateRoutesBeforeCommit(changes: Changes, master: string): void {
  changes.beforeCommit(`${ROUTABLE} ${master}`, () => updateRoutes(changes, master));
}

/** Works out a family's paths from its drafts and from what readers get, and frees the claims that it needs no more. */
async function updateRoutes(changes: Changes, masterId: string): Promise<void> {
  const { branch, records } = changes;
  const dictionary = await changes.dictionary();
  const master = await changes.find(masterId);
  const isDraft = master !== undefined && isPublishable(dictionary, master);
  const live = isDraft ? await changes.findPublished(masterId) : master;
  const before = await stagedRoutesOf(changes, masterId);
  const isRoutable = [master, live].some((node) => node && configOf(dictionary.featuresOf(node)));
  if (!isRoutable && !before) return;

  if (isRoutable) await reclaimDeletedPaths(changes, masterId);
  const drafts = await claimPaths(changes, master, true);
  const served = await claimPaths(changes, live, false);
  const needs = { isRoutable, isDeleted: !master, isPinned: before?.isPinned === true, drafts, served };
  const claimed = await settleClaims(changes, masterId, needs);

  const byLocale = (family: Routed[]): Routes['served'] => Object.fromEntries(family.map((it) => [it.locale, it.path]));
  const state = isDraft ? (live ? 'published' : 'draft') : 'live';
  // The nodes whose slug becomes fixed. One that is only the node's id is temporary, until there is text to make a slug
  // from.
  const settled = [...served, ...(before?.isPinned ? drafts : [])].flatMap(({ node }) =>
    node.slug === node._doc ? [] : node._doc,
  );
  if (!isRoutable) records.delete(ROUTES, routesId(branch, masterId));
  else {
    await amendRoutes(changes, masterId, ({ fixed }) => ({
      drafts: byLocale(drafts),
      served: byLocale(served),
      state,
      fixed: [...new Set([...fixed, ...settled])],
      claimed,
    }));
  }
  const [was, is] = [before?.served ?? {}, byLocale(served)];
  const locales = Object.keys({ ...was, ...is }).filter((locale) => was[locale] !== is[locale]);
  if (locales.length === 0) return;
  changes.renewReaderRevision();
  if (master) await changes.announce(master, PATHS_CHANGED, { locales });
}

type Needs = { isRoutable: boolean; isDeleted: boolean; isPinned: boolean; drafts: Routed[]; served: Routed[] };

/** Marks the claims that a family now serves, and frees those that it needs no more. Returns the paths that it keeps. */
async function settleClaims(changes: Changes, master: string, needs: Needs): Promise<string[]> {
  const { branch, records } = changes;
  const { isRoutable, isDeleted, isPinned, drafts, served } = needs;
  const kept: string[] = [];
  const deleted: { path: string; locale: string }[] = [];
  for (const path of (await stagedRoutesOf(changes, master))?.claimed ?? []) {
    const id = pathId(branch, path);
    const held = await records.get(PATHS, id);
    const isAmong = (family: Routed[]): boolean => family.some((it) => it.path === path);
    let next = held;
    if (held?.master === master && !held.wasServed) {
      if (isAmong(served)) next = { master, locale: held.locale, wasServed: true };
      else if (!isRoutable || !(isPinned || isAmong(drafts)))
        next = held.formerOwner && { ...held.formerOwner, wasServed: true };
    }
    const own = [next, next?.formerOwner].find((it) => it?.master === master);
    if (next && own && !isRoutable) {
      if (isDeleted) deleted.push({ path, locale: own.locale });
      next = own === next ? undefined : { master: next.master, locale: next.locale, wasServed: false };
    } else if (own) kept.push(path);
    if (next && next !== held) records.put(PATHS, id, next);
    else if (held && !next) records.delete(PATHS, id);
  }
  if (deleted.length > 0) records.put(DELETED_PATHS, routesId(branch, master), { paths: deleted });
  return kept;
}

/** Gives a restored family the paths that it had served, except those that another has taken meanwhile. */
async function reclaimDeletedPaths(changes: Changes, master: string): Promise<void> {
  const { branch, records } = changes;
  const deleted = await records.get(DELETED_PATHS, routesId(branch, master));
  if (!deleted) return;
  records.delete(DELETED_PATHS, routesId(branch, master));
  for (const { path, locale } of deleted.paths) {
    const holder = await claim(changes, path, { master, locale }, false);
    if (!holder) records.put(PATHS, pathId(branch, path), { master, locale, wasServed: true });
  }
}

type Routed = { locale: string; node: ContentNode; path: string };

/** The paths of a master and its translations. A node has none if it has no slug, or if another node has that path. */
async function claimPaths(changes: Changes, master: ContentNode | undefined, drafts: boolean): Promise<Routed[]> {
  const config = master && configOf((await changes.dictionary()).featuresOf(master));
  if (!master || !config) return [];
  const routed: Routed[] = [];
  for (const [locale, node] of await familyNodes(changes, master, { drafts })) {
    const path = typeof node.slug === 'string' && pathFor(config, locale, node.slug);
    if (path && !(await claim(changes, path, { master: master._doc, locale }, true)))
      routed.push({ locale, node, path });
  }
  return routed.sort((a, b) => (a.locale < b.locale ? -1 : 1));
}
