/** What a finalized release is waiting for. */
import type { Changes, ContentNode, ReleaseRow } from 'dragoman-cms/feature';
import { isUnderReview, translationsOf } from 'dragoman-cms/features/multilingual';
import { isPublishable, isSameContent } from 'dragoman-cms/features/publishable';
import { PINS, pinnedVersion } from './pins.ts';
import { isPending, RELEASE_JOB, type Release, recordIdOf } from './release.ts';

type Wait = ReleaseRow['waitingFor'][number];

export const REASONS: readonly Wait['reason'][] = ['schedule', 'date', 'translation', 'approval', 'deleted', 'error'];

/** The pinned nodes whose draft has moved on. */
export async function changedNodes(changes: Changes, release: Release): Promise<string[]> {
  const changed: string[] = [];
  for (const id of isPending(release) ? release.nodes : []) {
    const draft = await changes.find(id);
    if (draft && (await hasMovedOn(changes, release, draft))) changed.push(id);
  }
  return changed;
}

/** Content decides, since a restore from the trash, a touch or an edit that was undone makes a version with no change. */
async function hasMovedOn(changes: Changes, release: Release, draft: ContentNode): Promise<boolean> {
  if (draft._system.changeset === release.versions?.[draft._doc]) return false;
  return !isSameContent(draft, await pinnedVersion(changes, release, draft._doc));
}

export async function waitsOf(changes: Changes, release: Release): Promise<Wait[]> {
  if (!isPending(release)) return [];
  const waits: Wait[] = [];
  if (!release.scheduled) waits.push({ reason: 'schedule', message: 'It was finalized with "schedule": false' });
  if (dueTime(release) > Date.now()) waits.push({ reason: 'date', message: `It is due at ${release.releaseDate}` });
  for (const id of release.nodes) waits.push(...(await waitsOfNode(changes, release, id)));
  const error = (await changes.branch.job(RELEASE_JOB, release._doc))?.error;
  if (error && waits.length === 0) waits.push({ reason: 'error', message: `It will be tried again: ${error}` });
  return waits;
}

/** In epoch milliseconds; 0 without a date. */
export function dueTime({ releaseDate }: Release): number {
  return releaseDate ? Date.parse(releaseDate) : 0;
}

export async function waitsOfNode(changes: Changes, release: Release, node: string): Promise<Wait[]> {
  const draft = await changes.find(node);
  if (!draft) {
    const message = `Node ${node} is deleted; restore it, or call the release off and take the node out`;
    return [{ reason: 'deleted', node, message }];
  }
  const ready = (await changes.records.get(PINS, recordIdOf(changes.branch, node)))?.[release._doc] ?? [];
  const missing = release.requireLocales?.filter((locale) => !ready.includes(locale)) ?? [];
  const dictionary = await changes.dictionary();
  // A master with no locale, which is listed under `''`, has nothing to translate.
  if (missing.length === 0 || ready.includes('') || !isPublishable(dictionary, draft)) return [];
  const advice = (await hasMovedOn(changes, release, draft))
    ? '. Only its newer draft is being translated; finalize again to release that'
    : '';
  const existing = (await translationsOf(changes, node)).map(({ locale }) => locale);
  return missing.map((locale) => {
    const reason =
      isUnderReview(dictionary.featuresOf(draft)) && existing.includes(locale) ? 'approval' : 'translation';
    const lack = reason === 'approval' ? 'approved' : 'complete';
    return { reason, node, locale, message: `Node ${node} has no ${lack} translation into ${locale}${advice}` };
  });
}
