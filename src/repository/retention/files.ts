/**
 * Nodes can share a file, so one is deleted in two steps. Pruning a version lists its files as released, and a later
 * pass deletes those that nothing else refers to.
 */
import { yieldToRequests } from '../../base/scheduler.ts';
import { scan } from '../../store/list.ts';
import type { Collection } from '../../store/store.ts';
import { transact } from '../../store/transaction.ts';
import { filesOf, VERSIONS } from '../history/version-record.ts';
import type { ContentNode } from '../node.ts';
import { NODES } from '../records.ts';
import type { Pass } from './policy.ts';

/** The blobs of pruned versions, by id, and when the last such version went. */
export const RELEASED_FILES: Collection<{ since: number }> = { name: 'released-files' };

/** A restore that read a version just before it was pruned has long been committed after this time. */
const GRACE_MS = 60 * 60_000;

/** Deletes the released files that no version or node has, and no feature needs. Resolves to how many went. */
export async function pruneFiles({ store, job }: Pass, needed: ReadonlySet<string>): Promise<number> {
  const released = new Set<string>();
  for await (const { id } of scan(store, RELEASED_FILES, { since: { $lt: Date.now() - GRACE_MS } })) {
    if (!needed.has(id)) released.add(id);
  }
  if (released.size === 0) return 0;

  const unused = new Set(released);
  const inVersions = new Set<string>();
  const holders: Collection<{ node: Pick<ContentNode, '_system' | '_attachments'> }>[] = [VERSIONS, NODES];
  for (const collection of holders) {
    for await (const { data } of scan(store, collection, { 'node._attachments': { $exists: true } })) {
      for (const file of filesOf(data.node)) if (unused.delete(file) && collection === VERSIONS) inVersions.add(file);
      await yieldToRequests(job);
    }
  }
  // A file that a version has is released again with that version. One that only a node's copy has stays on the list.
  for (const file of [...unused, ...inVersions]) {
    job.signal.throwIfAborted();
    if (unused.has(file)) await store.blobs.delete(file);
    await transact(store, async (records) => {
      records.delete(RELEASED_FILES, file);
      await job.fence(records);
    });
  }
  return unused.size;
}
