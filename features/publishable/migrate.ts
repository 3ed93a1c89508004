import { type Changes, contentOf, withContent } from 'dragoman-cms/feature';
import { migrateReaderCopy, type PropertyChange } from 'dragoman-cms/features/auto-translate';
import { translationsOf } from 'dragoman-cms/features/multilingual';
import { ownLocale, refreshCopies } from './copies.ts';
import { findCopy } from './derive.ts';
import { COPY_STATES, includesLocale, isSameContent, PUBLICATIONS, publicationOf, recordIdOf } from './publication.ts';

/**
 * Applies a change that a master's draft has just had to its published copies. Nothing else of the draft goes live, and
 * the date and the locales of the publication stay.
 */
export async function migratePublished(changes: Changes, id: string, change: PropertyChange): Promise<void> {
  const [publication, before] = [await publicationOf(changes, id), await changes.findPublished(id)];
  if (!publication || !before) return;
  const [draft, changed] = [await changes.get(id), withContent(before, change(contentOf(before)).content)];
  // The save may have renewed the titles in the draft's references. That must not leave a newer draft where none was.
  const hadDraft = !isSameContent(before, await changes.branch.get(id));
  const version = hadDraft && !isSameContent(changed, draft) ? changed : draft;
  const { changeset } = version._system;
  const published = { ...publication.published, changeset };
  changes.records.put(PUBLICATIONS, recordIdOf(changes.branch, id), { ...publication, published });
  await changes.putPublished({ ...version, _system: { ...version._system, published } });

  const fills = !('f:auto-translate' in (await changes.dictionary()).featuresOf(draft));
  const locales = [await ownLocale(changes, version)];
  for (const translation of await translationsOf(changes, id)) {
    const copy = await findCopy(changes, translation.id);
    if (!copy) continue;
    const { node, isComplete } = copy;
    const { content, state } = migrateReaderCopy({ ...copy, content: contentOf(node) }, change, { changeset, fills });
    const [migrated, isLive] = [withContent(node, content), includesLocale(publication, translation.locale)];
    const record = { state, isComplete, ...(!isLive && { unpublished: migrated }) };
    changes.records.put(COPY_STATES, recordIdOf(changes.branch, node._doc), record);
    if (!isLive) continue;
    await changes.putPublished(migrated);
    locales.push(translation.locale);
  }
  await refreshCopies(changes, id, { changed: locales });
}
