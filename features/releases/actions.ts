/** What editors do to a release. Each stages its writes, and returns the release as it then is. */
import { isDeepStrictEqual } from 'node:util';
import { type Changes, DragomanError, type JsonObject, newId } from 'dragoman-cms/feature';
import { revert } from './go-live.ts';
import { finalize, unpin } from './pins.ts';
import { mastersOf, readPlan } from './plan.ts';
import {
  isPending,
  RELEASES,
  type Release,
  readRelease,
  recordIdOf,
  requireState,
  saveRelease,
  wakeRelease,
} from './release.ts';

/** With `sourceId`, it starts with the nodes and required locales of that release. */
export async function createRelease(changes: Changes, body: JsonObject, sourceId?: string): Promise<Release> {
  const { title, description, nodes, requireLocales } = sourceId
    ? await readRelease(changes, sourceId)
    : ({} as Release);
  const plan = await readPlan(changes, { title, description, nodes, requireLocales, ...body }, nodes);
  return saveRelease(changes, { _doc: newId(), ...plan, state: 'open', archived: false });
}

/** The date and the required locales can change until it is released; the nodes only until it is finalized. */
export async function updateRelease(changes: Changes, before: Release, body: JsonObject): Promise<Release> {
  const plan = await readPlan(changes, body, before.nodes);
  if (!isDeepStrictEqual(plan.nodes.toSorted(), before.nodes.toSorted()) && before.finalized) {
    const remedy = before.released ? 'make a new release' : 'unfinalize it first';
    throw new DragomanError('conflict', `The release is ${before.state}, so its nodes cannot change; ${remedy}`);
  }
  if (
    before.released &&
    (plan.releaseDate !== before.releaseDate || `${plan.requireLocales}` !== `${before.requireLocales}`)
  )
    throw new DragomanError('conflict', 'The release is released, so only its title and description can change');
  if (before.scheduled) wakeRelease(changes, before._doc);
  return saveRelease(changes, { ...before, ...plan });
}

export async function finalizeRelease(changes: Changes, before: Release, schedule: boolean): Promise<Release> {
  requireState(before, ['open', 'finalized', 'scheduled', 'reverted'], 'finalized');
  if (before.archived) throw new DragomanError('conflict', 'The release is archived; unarchive it first');
  if (before.nodes.length === 0) throw new DragomanError('invalid', 'The release has no nodes');
  await mastersOf(changes, before.nodes);
  wakeRelease(changes, before._doc);
  return finalize(changes, before, schedule ? 'scheduled' : 'finalized');
}

export async function callOff(changes: Changes, before: Release): Promise<Release> {
  requireState(before, ['open', 'finalized', 'scheduled'], 'called off');
  await unpin(changes, before);
  wakeRelease(changes, before._doc);
  const unpinned = { versions: undefined, finalizedBy: undefined, finalizedDate: undefined };
  return saveRelease(changes, { ...before, ...unpinned, state: 'open' });
}

export function revertRelease(changes: Changes, before: Release): Promise<Release> {
  requireState(before, ['released'], 'reverted');
  if (before.archived) throw new DragomanError('conflict', 'The release is archived; unarchive it first');
  return revert(changes, before);
}

export async function setArchived(changes: Changes, before: Release, archived: boolean): Promise<Release> {
  if (archived) requireState(before, ['open', 'released', 'reverted'], 'archived');
  return saveRelease(changes, { ...before, archived });
}

/** What it has published stays published. */
export async function deleteRelease(changes: Changes, release: Release): Promise<void> {
  await unpin(changes, release);
  changes.records.delete(RELEASES, recordIdOf(changes.branch, release._doc));
  if (isPending(release)) wakeRelease(changes, release._doc);
}
