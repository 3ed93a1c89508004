/**
 * Plans the merge of a hand-edited page with its changed source. The lock does not record which sentence translates
 * which, so the page is first aligned with the machine's translation of the old source.
 */

import type { Tagged } from '../shared/tagged.ts';
import type { Field } from '../translate/field.ts';
import { cut } from '../translate/formats/segment.ts';
import { listSegments, planMerge, recordEdit } from '../translate/merge/index.ts';
import type { MergePlan } from '../translate/merge/merge.ts';
import type { AlignedText, Span } from '../translate/merge/record.ts';

/** A version of the source, with the machine's translation of each segment as far as it is known. */
export type TranslatedSource = { field: Field; targets: readonly (Tagged | undefined)[] };

interface EditedPage {
  text: string;
  old: TranslatedSource;
  current: TranslatedSource;
  /** Whether the page has been edited since the last run. Only then can it already translate the new source. */
  hasChanged: boolean;
}

export async function planPageMerge({ text, old, current, hasChanged }: EditedPage): Promise<MergePlan> {
  const { value: source, format } = old.field;
  const machine = (await cut(source, format, old.field)).splice(old.targets).value;
  const aligned = await recordEdit({ source, value: machine }, (hasChanged ? current : old).field, text, 'person');
  return planMerge(await withoutUnconfirmedMatches(aligned, current), current.field, {
    keepEdits: true,
    // Machine sentences are translated again. The lock has them at no cost, unless the glossary has changed.
    redo: ({ editor, source: sentence, target }) => editor === undefined && target !== sentence,
  });
}

/**
 * Alignment may find that a sentence of the page already translates the new source (a span's `ahead`). That is accepted
 * if it is the machine's wording, which a git merge brings along. For a person's wording, files do not show whether it
 * was written before or after the source changed, so the match is dropped and the sentence is reported as stale.
 */
async function withoutUnconfirmedMatches(
  text: AlignedText,
  { field, targets }: TranslatedSource,
): Promise<AlignedText> {
  const rows = await listSegments(text, field);
  const machines = new Set(rows.filter(({ target }, at) => target === targets[at]).map(({ id }) => id));
  const spans = text.record.spans.map((span): Span => {
    if (!span.ahead) return span;
    if (span.ahead.every((id) => machines.has(id))) return { ...span, editor: undefined };
    return span.ids.length > 0 ? { ...span, ahead: undefined } : { ...span, isStale: true };
  });
  return { ...text, record: { ...text.record, spans } };
}
