/** Makes the copy of a translation that goes with one version of its master. */
import { type Changes, type ContentNode, contentOf, type JsonObject, withContent } from 'dragoman-cms/feature';
import { readerCopy } from 'dragoman-cms/features/auto-translate';
import { COPY_STATES, isSameContent, recordIdOf } from './publication.ts';

/** `state` is what its next copy is made from. Unless it `isComplete`, some of the master's text stands in. */
export type TranslationCopy = { node: ContentNode; state: JsonObject; isComplete: boolean };

/** The copy of a translation that answers its published master, whether or not its locale is published. */
export async function findCopy(changes: Changes, id: string): Promise<TranslationCopy | undefined> {
  const stored = await changes.records.get(COPY_STATES, recordIdOf(changes.branch, id));
  const node = stored && (stored.unpublished ?? (await changes.findPublished(id)));
  return node && { node, state: stored.state, isComplete: stored.isComplete };
}

/**
 * The copy of translation `id` that answers `version` of its master; undefined if there is nothing to give readers.
 * `previous` is its last copy, of any version. Nothing is written.
 */
export async function deriveCopy(
  changes: Changes,
  version: ContentNode,
  id: string,
  previous?: TranslationCopy,
): Promise<TranslationCopy | undefined> {
  const [draft, translation] = [await changes.get(version._doc), await changes.get(id)];
  // Attachments and `perLocale` properties have no source, so a change to them could be a correction or belong to a
  // later draft. While the master has a later draft, they keep their values from the previous copy. With no previous
  // copy, the master's are used.
  const isCurrent = isSameContent(version, draft);
  const derived = await readerCopy(changes, {
    master: version,
    translation,
    previous: previous && { content: contentOf(previous.node), state: previous.state },
    own: isCurrent ? undefined : (previous?.node ?? version),
  });
  if (!derived) return undefined;
  if (!derived.isFollowing && !isCurrent) return previous && { ...previous, state: derived.state };
  const { _attachments: _, ...withoutFiles } = derived.from;
  const own = isCurrent ? derived.from : (previous?.node ?? withoutFiles);
  const node = { ...withContent(own, derived.content), _type: version._type, _system: derived.from._system };
  return { node, state: derived.state, isComplete: derived.isComplete };
}
