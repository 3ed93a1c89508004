import { yieldToRequests } from '../../base/scheduler.ts';
import { scan } from '../../store/list.ts';
import type { Branch } from '../branch.ts';
import { filesOf, VERSIONS, wholeVersion } from '../history/version-record.ts';
import { NODES, recordId, versionId } from '../records.ts';
import { DELETED_NODES, inBranch, isDeleted } from './deleted-nodes.ts';
import { RELEASED_FILES } from './files.ts';
import type { Pass } from './policy.ts';

const DELETES_PER_COMMIT = 200;

/** What is kept in memory of one version. `base` is set for a delta, and `files` for a whole one. */
type Summary = { id: string; changeset: string; number: number; savedAt: number; base?: string; files: string[] };

/** One node's `_doc` and its versions, oldest first. */
type History = { node: string; versions: Summary[] };

/** Deletes a branch's old versions, except those whose record ids are in `needed`. Resolves to how many went. */
export async function pruneVersions(pass: Pass, branch: Branch, needed: ReadonlySet<string>): Promise<number> {
  let count = 0;
  for await (const history of historiesOf(pass, branch)) {
    const unused = (await expiredVersions(pass, branch, history)).filter(({ id }) => !needed.has(id));
    await remove(branch, history, unused);
    count += unused.length;
  }
  return count;
}

/** A node's versions are next to each other in order of id. */
async function* historiesOf({ store, job }: Pass, branch: Branch): AsyncGenerator<History> {
  let of = '';
  let versions: Summary[] = [];
  const history = (): History => ({
    node: of.slice(recordId(branch.key, '').length),
    versions: versions.sort((a, b) => a.number - b.number),
  });
  for await (const { id, data } of scan(store, VERSIONS, ...inBranch(branch))) {
    if (data.of !== of) {
      if (of) yield history();
      [of, versions] = [data.of, []];
      await yieldToRequests(job);
      job.signal.throwIfAborted();
    }
    const { changeset, modified_on } = data.node._system;
    const base = data.delta && data.base;
    versions.push({ id, changeset, number: data.number, savedAt: modified_on.ms, base, files: filesOf(data.node) });
  }
  if (of) yield history();
}

/**
 * A version expires by the time at which the next one replaced it, so every state of the node within the period can be
 * read. All versions expire with a deleted node. One that was deleted at an unknown time is noted, to expire later.
 */
async function expiredVersions({ store, before }: Pass, branch: Branch, history: History): Promise<Summary[]> {
  const { node, versions } = history;
  const id = recordId(branch.key, node);
  const live = (await store.get(NODES, id))?.data.node;
  const changeset = versions.at(-1)?.changeset ?? '';
  if (!live) {
    const isForgotten = await branch.write(async (changes) => {
      if (!(await isDeleted(changes, id))) return false;
      const noted = await changes.records.get(DELETED_NODES, id);
      if (noted?.changeset === changeset) return noted.isForgotten;
      changes.records.put(DELETED_NODES, id, { node, changeset, since: Date.now() });
      return false;
    });
    if (isForgotten) return versions;
  }
  const approved = (live ?? (await branch.version(node, changeset)))._system.approved?.changeset;
  return versions.filter((it, at) => it.changeset !== approved && (versions[at + 1]?.savedAt ?? before) < before);
}

/** Every version that is left can be read after each commit: bases go only once no delta depends on them. */
async function remove(branch: Branch, { node, versions }: History, unused: Summary[]): Promise<void> {
  if (unused.length === 0) return;
  const of = recordId(branch.key, node);
  const gone = new Set(unused.map(({ changeset }) => changeset));
  for (const { changeset, base } of versions) {
    if (gone.has(changeset) || !base || !gone.has(base)) continue;
    const whole = wholeVersion(of, await branch.version(node, changeset));
    await branch.write(async ({ records }) => records.put(VERSIONS, versionId(branch.key, node, changeset), whole));
  }
  for (let end = unused.length; end > 0; end -= DELETES_PER_COMMIT) {
    await branch.write(async ({ records }) => {
      for (const { id, files } of unused.slice(Math.max(0, end - DELETES_PER_COMMIT), end)) {
        records.delete(VERSIONS, id);
        for (const file of files) records.put(RELEASED_FILES, file, { since: Date.now() });
      }
      if (end <= DELETES_PER_COMMIT && unused.length === versions.length) records.delete(DELETED_NODES, of);
    });
  }
}
