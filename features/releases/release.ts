/** A release's record, and the states that it goes through. */
import {
  type Branch,
  type Changes,
  type Collection,
  DragomanError,
  nextSystemFields,
  type ReleaseRow,
  type SystemFields,
} from 'dragoman-cms/feature';
import type { Publication } from 'dragoman-cms/features/publishable';

export const RELEASE_JOB = 'release';

type State = ReleaseRow['state'];

export const STATES: readonly State[] = ['open', 'finalized', 'scheduled', 'released', 'reverted'];

export type Release = Omit<ReleaseRow, 'changed' | 'waitingFor'> & {
  branch: string;
  /** While it is released: for each node that it published, what was published before, if anything. */
  replaced?: Record<string, Publication | null>;
};

export const RELEASES: Collection<Release> = { name: 'releases', indexes: [['branch', 'state']] };

/** The id of the record of a release, or of a node. */
export function recordIdOf(branch: Branch, id: string): string {
  return `${branch.key}/${id}`;
}

/** Throws `not-found` if there is no such release. */
export async function readRelease(source: Branch | Changes, id: string): Promise<Release> {
  const release =
    'records' in source
      ? await source.records.get(RELEASES, recordIdOf(source.branch, id))
      : (await source.store.get(RELEASES, recordIdOf(source, id)))?.data;
  if (release) return release;
  throw new DragomanError('not-found', `There is no release "${id}"`);
}

/** Whether it has pinned versions that are yet to go live. */
export function isPending({ state }: Release): boolean {
  return state === 'finalized' || state === 'scheduled';
}

/** Stages the next version of a release, and returns it. */
export function saveRelease(
  { branch, records }: Changes,
  fields: Omit<Release, 'branch' | 'finalized' | 'scheduled' | 'released' | '_system'> & { _system?: SystemFields },
): Release {
  const { state } = fields;
  const release = {
    ...fields,
    branch: branch.key,
    finalized: state !== 'open' && state !== 'reverted',
    scheduled: state === 'scheduled',
    released: state === 'released',
    _system: nextSystemFields(fields._system, branch.caller.actor.name),
  };
  records.put(RELEASES, recordIdOf(branch, release._doc), release);
  return release;
}

/** Runs the release's job anew. It replaces one that is waiting for a date, and ends at once if there is nothing to do. */
export function wakeRelease(changes: Changes, id: string): string {
  return changes.enqueue({ type: RELEASE_JOB, key: id, payload: { release: id } });
}

/** Throws `conflict` unless the release is in one of these states. `action` completes "It cannot be …". */
export function requireState({ state }: Release, allowed: readonly State[], action: string): void {
  if (!allowed.includes(state))
    throw new DragomanError('conflict', `The release is ${state}, so it cannot be ${action}`);
}
