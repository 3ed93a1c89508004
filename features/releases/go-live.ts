/** Publishes a release, and takes that back. Each is one commit. */
import type { Changes, FeatureJob, JobResult } from 'dragoman-cms/feature';
import { translationsOf } from 'dragoman-cms/features/multilingual';
import {
  findCopy,
  isPublishable,
  publicationOf,
  publish,
  republish,
  unpublish,
} from 'dragoman-cms/features/publishable';
import { copiesOf, keepCopy, pinnedVersion, refreshPin, unpin } from './pins.ts';
import { RELEASES, type Release, recordIdOf, saveRelease } from './release.ts';
import { dueTime, waitsOfNode } from './waiting.ts';

type Skipped = NonNullable<Release['skipped']>;

/**
 * How often a waiting release is checked again. A locale that becomes ready wakes the job at once, but other changes,
 * such as switching review off, do not.
 */
const RECHECK_MS = 60_000;

export function releaseWhenReady({ branch, payload }: FeatureJob): JobResult {
  return branch.write(async (changes): JobResult => {
    const release = await changes.records.get(RELEASES, recordIdOf(branch, String(payload.release)));
    if (!release?.scheduled) return;
    if (dueTime(release) > Date.now()) return { next: 'continue', at: dueTime(release) };
    for (const id of release.nodes) {
      const isReady = async (): Promise<boolean> => (await waitsOfNode(changes, release, id)).length === 0;
      if (await isReady()) continue;
      await refreshPin(changes, release, id);
      if (!(await isReady())) return { next: 'continue', at: Date.now() + RECHECK_MS };
    }
    await goLive(changes, release);
  });
}

/** Publishes the pinned versions, ready or not, and keeps what they replace. */
export async function goLive(changes: Changes, release: Release): Promise<void> {
  const replaced: NonNullable<Release['replaced']> = {};
  const skipped: Skipped = [];
  for (const node of release.nodes) {
    const before = await publicationOf(changes, node);
    const isSuperseded =
      before && changesetNumber(before.published.changeset) > changesetNumber(release.versions?.[node]);
    const message =
      (await whyNotPublishable(changes, node)) ?? (isSuperseded && 'A newer version was published meanwhile');
    if (message) {
      skipped.push({ node, message });
      continue;
    }
    replaced[node] = before ?? null;
    for (const { id } of await translationsOf(changes, node)) {
      const copy = await findCopy(changes, id);
      if (copy) keepCopy(changes, release._doc, 'replaced', copy);
    }
    const copies = await copiesOf(changes, release._doc, 'pinned', node);
    await publish(changes, await pinnedVersion(changes, release, node), { copies, by: release.finalizedBy });
  }
  await unpin(changes, release, 'pinned');
  saveRelease(changes, { ...release, state: 'released', releasedDate: new Date().toISOString(), replaced, skipped });
}

/** Gives readers what they had before the release. A node that has been published or unpublished since stays as it is. */
export async function revert(changes: Changes, release: Release): Promise<Release> {
  const skipped: Skipped = [];
  for (const [node, before] of Object.entries(release.replaced ?? {})) {
    const present = await publicationOf(changes, node);
    const since = present ? 'Another version was published since' : 'It was unpublished since';
    const isAsReleased = present?.published.changeset === release.versions?.[node];
    const message = (await whyNotPublishable(changes, node)) ?? (!isAsReleased && since);
    if (message) skipped.push({ node, message });
    else if (before) await republish(changes, node, before, await copiesOf(changes, release._doc, 'replaced', node));
    else await unpublish(changes, node);
  }
  await unpin(changes, release);
  return saveRelease(changes, { ...release, state: 'reverted', replaced: undefined, skipped });
}

async function whyNotPublishable(changes: Changes, id: string): Promise<string | undefined> {
  const node = await changes.find(id);
  if (!node) return 'It is deleted';
  return isPublishable(await changes.dictionary(), node)
    ? undefined
    : 'It is no longer publishable, so each save is live';
}

/** A changeset starts with the number of its version. */
function changesetNumber(changeset = ''): number {
  return Number.parseInt(changeset, 10);
}
