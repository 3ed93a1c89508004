/** The merge for callers that store no record, and have only whole values. */
import type { JsonValue } from '../../shared/json.ts';
import { type Tagged, textOf, toPieces } from '../../shared/tagged.ts';
import type { CutOptions, FormatName } from '../formats/format.ts';
import { unlessInvalid } from '../formats/read.ts';
import { adoptTranslation } from './edit.ts';
import { planMerge } from './merge.ts';
import { listSegments } from './segments.ts';

type Options = CutOptions & { format?: FormatName };

interface EditedValue extends Options {
  oldSource: JsonValue;
  /** A person's version of the translation of `oldSource`. */
  edited: JsonValue;
  /** The machine's translation of `oldSource`. It tells which sentences the person changed. */
  oldMachine?: JsonValue;
  newSource: JsonValue;
  /** The machine's translation of `newSource`. */
  machine: JsonValue;
}

const editor = 'person';

/**
 * For each segment of the source, the matching part of an existing translation, with its tokens numbered as in that
 * segment. Undefined where the pairing is uncertain, or the translation has joined sentences or changed their markup.
 */
export async function alignTranslation(
  values: Options & { source: JsonValue; translation: JsonValue },
): Promise<(Tagged | undefined)[]> {
  const field = { ...values, value: values.source };
  const rows = await listSegments(await adoptTranslation(field, values.translation, { editor }), field);
  const digitsOf = (text: Tagged): string => [...textOf(toPieces(text)).replace(/\D/g, '')].sort().join('');
  return rows.map(({ source, target = '', isPaired, isCertain }, at) => {
    // A pair that rests on order alone must have the same numbers, and no missing neighbour that it could have taken in.
    const isPlausible = digitsOf(source) === digitsOf(target) && !rows[at - 1]?.isOmitted && !rows[at + 1]?.isOmitted;
    return isCertain || (isPaired && isPlausible) ? target : undefined;
  });
}

/**
 * Gives `machine`, but with the person's wording, markup and order wherever the source has kept its words. `lostEdits`
 * says that something of `edited`, other than what `oldMachine` has too, is not in the result.
 */
export async function keepEditedParagraphs(values: EditedValue): Promise<{ value: JsonValue; lostEdits: boolean }> {
  const { oldSource, edited, oldMachine, newSource, machine } = values;
  if ([oldMachine, machine].some((value) => JSON.stringify(value) === JSON.stringify(edited)))
    return { value: machine, lostEdits: false };
  const field = { ...values, value: newSource };
  const merge = async (): Promise<{ value: JsonValue; lostEdits: boolean }> => {
    const old = await adoptTranslation({ ...field, value: oldSource }, edited, { editor, machine: oldMachine });
    // With no record to say that a sentence is stale, one that cannot follow its markup is replaced.
    const stale = new Set((await listSegments(old, field)).flatMap(({ id, state }) => (state === 'stale' ? id : [])));
    const rows = await listSegments({ source: newSource, value: machine }, field);
    // Where `machine` does not show which text answers a sentence, the old machine text stays.
    const unpaired = new Set(rows.flatMap(({ source, isPaired }) => (isPaired ? [] : source)));
    const plan = await planMerge(old, field, {
      redo: ({ id, source, editor: author }) => stale.has(id) || !(author || unpaired.has(source)),
    });
    const { text, lost } = await plan.apply(rows.map(({ isPaired, target }) => (isPaired ? target : undefined)));
    return { value: text.value, lostEdits: lost.length > 0 };
  };
  return (await unlessInvalid(merge())) ?? { value: machine, lostEdits: true };
}
