import { isDeepStrictEqual } from 'node:util';
import { type Changes, contentOf, type JsonObject } from 'dragoman-cms/feature';
import type { Note } from '../merge/notes.ts';
import type { TranslationPlan } from '../plan.ts';
import type { Progress } from '../records.ts';
import { advance, type Documents } from './advance.ts';

/** What needs no translation, such as a price, reaches the approved copy without a new approval. Its locks hold too. */
export async function advanceApproved(
  changes: Changes,
  plan: TranslationPlan,
  before: Progress | undefined,
  { seen, source }: Documents,
  draft: JsonObject,
  relock?: (notes: Note) => Note,
): Promise<Pick<Progress, 'approvedNotes' | 'isApproved'>> {
  const copy = before?.approvedNotes && (await changes.findApproved(before.translationId ?? ''));
  if (!before?.approvedNotes || !copy) return { isApproved: false };
  const [value, given] = [contentOf(copy), relock?.(before.approvedNotes) ?? before.approvedNotes];
  const isSettled = !relock && isDeepStrictEqual(seen, source);
  const { content, notes } = isSettled
    ? { content: value, notes: given }
    : advance(plan, { seen, source, value, notes: given });
  const { _type } = plan.master;
  if (!isDeepStrictEqual(content, value) || copy._type !== _type)
    await changes.amendApproved(copy._doc, content, _type);
  return { approvedNotes: notes, isApproved: isDeepStrictEqual(content, draft) };
}
