/**
 * Translations follow the draft, which may move on while a release waits. So for each pinned version, a copy of each
 * translation is kept that answers that version. It is refreshed in the commit that changes the translation.
 */
import { isDeepStrictEqual } from 'node:util';
import { type Changes, type Collection, type ContentNode, defineInterceptor, scanRecords } from 'dragoman-cms/feature';
import { familyNodes, translationsOf } from 'dragoman-cms/features/multilingual';
import { deriveCopy, findCopy, isPublishable, type TranslationCopy } from 'dragoman-cms/features/publishable';
import { masterIdOf } from 'dragoman-cms/features/translation';
import { isPending, type Release, readRelease, recordIdOf, saveRelease, wakeRelease } from './release.ts';

/** For each master, by the id of each pending release that has it, the locales in which its pinned version is ready. */
export const PINS: Collection<Record<string, string[]>> = { name: 'release-pins' };

/** The ids of the pending releases that have pinned a version of this master. */
export async function releasesPinning({ records, branch }: Changes, master: string): Promise<string[]> {
  return Object.keys((await records.get(PINS, recordIdOf(branch, master))) ?? {});
}

/** Announced on a master when a release pins it, and when none does any more. The detail has `isPinned`. */
export const PINNING = 'pinning';

/** A `pinned` copy goes live with the release. A `replaced` one was live before it, and returns if it is reverted. */
type Side = 'pinned' | 'replaced';

export const COPIES: Collection<{ branch: string; release: string; side: Side; copy: TranslationCopy }> = {
  name: 'release-copies',
  indexes: [['branch', 'release']],
};

const copyId = ({ branch }: Changes, release: string, side: Side, translation: string): string =>
  recordIdOf(branch, `${release}/${side}/${translation}`);

export function keepCopy(changes: Changes, release: string, side: Side, copy: TranslationCopy): void {
  const record = { branch: changes.branch.key, release, side, copy };
  changes.records.put(COPIES, copyId(changes, release, side, copy.node._doc), record);
}

/** The copies that a release keeps of a master's translations, by `_doc`. */
export async function copiesOf(
  changes: Changes,
  release: string,
  side: Side,
  master: string,
): Promise<Map<string, TranslationCopy>> {
  const copies = new Map<string, TranslationCopy>();
  for (const { id } of await translationsOf(changes, master)) {
    const record = await changes.records.get(COPIES, copyId(changes, release, side, id));
    if (record) copies.set(id, record.copy);
  }
  return copies;
}

/** Pins the present version of each node, in place of any earlier pins. */
export async function finalize(changes: Changes, before: Release, state: 'finalized' | 'scheduled'): Promise<Release> {
  await unpin(changes, before);
  const masters: ContentNode[] = [];
  for (const id of before.nodes) masters.push(await changes.get(id));
  const release = saveRelease(changes, {
    ...before,
    state,
    versions: Object.fromEntries(masters.map(({ _doc, _system }) => [_doc, _system.changeset])),
    finalizedBy: changes.branch.caller.actor.name,
    finalizedDate: new Date().toISOString(),
    releasedDate: undefined,
    skipped: undefined,
  });
  for (const master of masters) {
    await refreshPin(changes, release, master._doc);
    await changes.announce(master, PINNING, { isPinned: true });
  }
  return release;
}

/** Deletes a release's pins, and the copies that it had stored before this commit, or those of one `side`. */
export async function unpin(changes: Changes, release: Release, side?: Side): Promise<void> {
  const { branch, records } = changes;
  // A commit that adds a copy also writes the pin. Reading the pins first makes this commit conflict with such a one,
  // so that no copy is left behind.
  for (const master of isPending(release) ? release.nodes : []) {
    const { [release._doc]: _, ...others } = (await records.get(PINS, recordIdOf(branch, master))) ?? {};
    if (Object.keys(others).length > 0) records.put(PINS, recordIdOf(branch, master), others);
    else {
      records.delete(PINS, recordIdOf(branch, master));
      const node = await changes.find(master);
      if (node) await changes.announce(node, PINNING, { isPinned: false });
    }
  }
  const filter = { branch: branch.key, release: release._doc, ...(side && { side }) };
  for await (const { id } of scanRecords(branch.store, COPIES, filter)) records.delete(COPIES, id);
}

export function pinnedVersion(changes: Changes, { versions }: Release, master: string): Promise<ContentNode> {
  return changes.branch.version(master, String(versions?.[master]));
}

/** Brings the pinned copies of a master's translations, or of `only` one, up to date. Returns whether a locale became ready. */
export async function refreshPin(
  changes: Changes,
  release: Release,
  masterId: string,
  only?: string,
): Promise<boolean> {
  const master = await changes.find(masterId);
  if (!master) return false;
  const version = await pinnedVersion(changes, release, masterId);
  const copies = await copiesOf(changes, release._doc, 'pinned', masterId);
  let hasChanged = false;
  for (const { id } of await translationsOf(changes, masterId)) {
    if (only && id !== only) continue;
    const copy = await deriveCopy(changes, version, id, copies.get(id) ?? (await findCopy(changes, id)));
    if (!copy || isDeepStrictEqual(copy, copies.get(id))) continue;
    keepCopy(changes, release._doc, 'pinned', copy);
    copies.set(id, copy);
    hasChanged = true;
  }
  const family = [...(await familyNodes(changes, version, { drafts: true }))];
  const ready = family.filter(([, { _doc }]) => _doc === masterId || copies.get(_doc)?.isComplete).map(([it]) => it);
  const key = recordIdOf(changes.branch, masterId);
  const pins = (await changes.records.get(PINS, key)) ?? {};
  const before = pins[release._doc];
  if (hasChanged || !isDeepStrictEqual(ready, before))
    changes.records.put(PINS, key, { ...pins, [release._doc]: ready });
  return ready.some((locale) => !before?.includes(locale));
}

/** Deferred to the end of the commit, when the translation, its approval and its progress are final. */
function refreshBeforeCommit(changes: Changes, masterId: string, translation: string): void {
  changes.beforeCommit(`release pins ${translation}`, async () => {
    const master = await changes.find(masterId);
    if (!master || !isPublishable(await changes.dictionary(), master)) return;
    for (const id of await releasesPinning(changes, masterId)) {
      const release = await readRelease(changes, id);
      if ((await refreshPin(changes, release, masterId, translation)) && release.scheduled) wakeRelease(changes, id);
    }
  });
}

export const interceptors = [
  // A pinned master that comes back from the trash may be all that its releases were waiting for.
  defineInterceptor({
    on: ['create'],
    when: ({ node, isRestore }) => isRestore && !masterIdOf(node),
    async run({ node, changes }, next) {
      await next();
      const pins = await changes.records.get(PINS, recordIdOf(changes.branch, node._doc));
      for (const id of Object.keys(pins ?? {})) wakeRelease(changes, id);
    },
  }),
  defineInterceptor({
    on: ['create', 'update', 'touch', 'approve', 'delete'],
    when: ({ node }) => masterIdOf(node) !== undefined,
    async run({ node, changes }, next) {
      await next();
      refreshBeforeCommit(changes, String(masterIdOf(node)), node._doc);
    },
  }),
  // A translation can become complete without being written, as when its text is the same as the source.
  defineInterceptor({
    on: ['announce'],
    when: ({ event, detail }) => event === 'translation-finished' && typeof detail.translationId === 'string',
    async run({ node, detail, changes }, next) {
      await next();
      refreshBeforeCommit(changes, node._doc, String(detail.translationId));
    },
  }),
];
