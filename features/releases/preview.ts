import type { Branch, Changes } from 'dragoman-cms/feature';
import { LRUCache } from 'lru-cache';
import { goLive } from './go-live.ts';
import { finalize } from './pins.ts';
import { isPending, readRelease, recordIdOf } from './release.ts';

type Staged = Changes['records'];

/**
 * Caches, for each release, the uncommitted transaction that would publish it. The requests for one page share it,
 * until a record that it read changes.
 */
const rehearsalsByStore = new WeakMap<object, LRUCache<string, Promise<Staged>>>();
const CACHE = { max: 8, ttl: 60_000, ttlAutopurge: true };

/**
 * The branch as readers would get it if the release went live now: with its pinned versions, or before it is finalized
 * with the drafts of its nodes. Throws `not-found` if there is no such release.
 */
export async function previewRelease(branch: Branch, id: string): Promise<Branch> {
  const rehearsals = rehearsalsByStore.get(branch.store) ?? new LRUCache<string, Promise<Staged>>(CACHE);
  rehearsalsByStore.set(branch.store, rehearsals);
  const key = recordIdOf(branch, id);
  let staged = await rehearsals.get(key)?.catch(() => undefined);
  if (!staged || !(await staged.isCurrent())) {
    const rehearsal = branch.withDrafts(true).rehearse((changes) => stageRelease(changes, id));
    rehearsals.set(key, rehearsal);
    staged = await rehearsal;
  }
  return branch.withDrafts(false).asIfCommitted(staged);
}

async function stageRelease(changes: Changes, id: string): Promise<void> {
  const release = await readRelease(changes, id);
  if (release.released) return;
  if (isPending(release)) return goLive(changes, release);
  const nodes: string[] = [];
  for (const node of release.nodes) if (await changes.find(node)) nodes.push(node);
  await goLive(changes, await finalize(changes, { ...release, nodes }, 'finalized'));
}
