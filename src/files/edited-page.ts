/** Plans how a page that a person has worked on follows its source. The lock has no record of it, so it is aligned anew. */
import type { Field } from '../translate/field.ts';
import { cut } from '../translate/formats/index.ts';
import { listSegments, planMerge, recordEdit } from '../translate/merge/index.ts';
import type { MergePlan } from '../translate/merge/merge.ts';
import type { AlignedText, Span } from '../translate/merge/record.ts';
import type { Tagged } from '../translate/tagged.ts';

/** A version of the source, with the machine's translation of each segment as far as it is known. */
export type TranslatedSource = { field: Field; targets: readonly (Tagged | undefined)[] };

interface EditedPage {
  text: string;
  old: TranslatedSource;
  current: TranslatedSource;
  /** Whether the page has changed since the last run. Only then can it answer the new source already. */
  hasChanged: boolean;
}

export async function planPageMerge({ text, old, current, hasChanged }: EditedPage): Promise<MergePlan> {
  const { value: source, format } = old.field;
  const machine = (await cut(source, format, old.field)).splice(old.targets).value;
  const aligned = await recordEdit({ source, value: machine }, (hasChanged ? current : old).field, text, 'person');
  return planMerge(await withoutUnconfirmedMatches(aligned, current), current.field, {
    keepEdits: true,
    // The lock answers these for free, unless the glossary has changed.
    redo: ({ editor, source: sentence, target }) => editor === undefined && target !== sentence,
  });
}

/**
 * Files do not show whether a person wrote before or after the source changed, so their text is not taken to answer
 * the new source without a report. The machine's text is: git brings it along when it merges two branches.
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
