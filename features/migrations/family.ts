import { isDeepStrictEqual } from 'node:util';
import { type Changes, type ContentNode, contentOf, DragomanError, withContent } from 'dragoman-cms/feature';
import { countTexts, migrateTranslation } from 'dragoman-cms/features/auto-translate';
import { translationsOf } from 'dragoman-cms/features/multilingual';
import { migratePublished } from 'dragoman-cms/features/publishable';
import { releasesPinning } from 'dragoman-cms/features/releases';
import { isDeclared } from './definitions.ts';
import { changeFor, type MigrationPlan } from './plan.ts';

/**
 * Migrates a master, its translations, and their approved and published copies, in this commit. Returns whether any of
 * them needed it. Throws `invalid` or `conflict` if one cannot be migrated.
 */
export async function migrateFamily(changes: Changes, id: string, plan: MigrationPlan): Promise<boolean> {
  const master = await changes.find(id);
  if (!master) return false;
  const change = changeFor(plan);
  const isDue = (node: ContentNode | undefined, fills = true): node is ContentNode =>
    node !== undefined && !isDeepStrictEqual(change(contentOf(node), { fills }).content, contentOf(node));
  const translations = (await translationsOf(changes, id)).map((it) => it.id);
  let isAnyDue = isDue(master) || isDue(await changes.findPublished(id));
  // A translation may have a property that its master lacks, behind a lock or as one of its own.
  for (const translation of translations) isAnyDue ||= isDue(await changes.find(translation), false);
  if (!isAnyDue) return false;

  const [release] = await releasesPinning(changes, id);
  if (release)
    throw new DragomanError('conflict', `Release ${release} has pinned it; unfinalize that, or let it go live`);
  await checkSameTexts(changes, master, plan);
  if (isDue(master)) await changes.update(id, withContent(master, change(contentOf(master)).content));
  const approved = await changes.findApproved(id);
  if (isDue(approved)) await changes.amendApproved(id, change(contentOf(approved)).content, approved._type);
  for (const translation of translations) await migrateTranslation(changes, translation, change);
  await migratePublished(changes, id, change);
  return true;
}

/** Settings such as `excludePaths` name properties too. One that has only the old name would change what is paid for. */
async function checkSameTexts(
  changes: Changes,
  master: ContentNode,
  { type, rename = {} }: MigrationPlan,
): Promise<void> {
  const dictionary = await changes.dictionary();
  for (const [from, to] of Object.entries(rename)) {
    // The user has already taken the old name out of the definition, so its rules are no longer known.
    if (!isDeclared(dictionary, master._type, from) && isDeclared(dictionary, master._type, to)) continue;
    const { content, moves } = changeFor({ type, rename: { [from]: to } })(contentOf(master));
    const [before, after] = [moves.map((it) => it.from), moves.map((it) => it.to ?? [])];
    const renamed = withContent(master, content);
    if ((await countTexts(changes, master, before)) === (await countTexts(changes, renamed, after))) continue;
    const remedy = 'give it the same schema, and name it wherever excludePaths, includePaths or when has the old name';
    throw new DragomanError('conflict', `"${to}" would not be translated as "${from}" is; ${remedy}`);
  }
}
