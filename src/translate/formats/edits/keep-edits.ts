import { isDeepStrictEqual } from 'node:util';
import { runStepsWithPauses } from '../../../base/steps.ts';
import type { JsonValue } from '../../../shared/json.ts';
import type { ParsedValue } from '../core/parts.ts';
import type { CutOptions, FormatName } from '../format.ts';
import { formatOf, readerFor, unlessInvalid } from '../read.ts';
import { followMarkup } from './follow-markup.ts';
import { Merge } from './merge.ts';
import { keyOf, type Outline, outlineOf } from './outline.ts';

interface EditedValue extends Omit<CutOptions, 'keptPaths'> {
  format?: FormatName;
  oldSource: JsonValue;
  /** A person's version of the translation of `oldSource`. */
  edited: JsonValue;
  /** The machine's translation of `oldSource`. It tells which paragraphs the person changed. */
  oldMachine?: JsonValue;
  newSource: JsonValue;
  /** The machine's translation of `newSource`. */
  machine: JsonValue;
}

/**
 * Gives `machine`, but with the person's wording and markup in each paragraph whose source has kept its words.
 * `lostEdits` says that a paragraph of `edited`, other than one that `oldMachine` has too, is not in the result.
 * An ICU message counts as one paragraph.
 */
export async function keepEditedParagraphs(values: EditedValue): Promise<{ value: JsonValue; lostEdits: boolean }> {
  const { oldSource, edited, oldMachine, newSource, machine } = values;
  if (isDeepStrictEqual(edited, oldMachine) || isDeepStrictEqual(edited, machine))
    return { value: machine, lostEdits: false };
  const givenUp = { value: machine, lostEdits: true };
  const format = await formatOf(newSource, values.format);
  const reader = await readerFor(format);
  const read = (value: JsonValue): Promise<ParsedValue> => runStepsWithPauses(reader(value, values));
  const outline = async (value: JsonValue): Promise<Outline> => outlineOf((await read(value)).chunks);
  const merge = async (): Promise<{ value: JsonValue; lostEdits: boolean }> => {
    const person = await outline(edited);
    if (isDeepStrictEqual(oldSource, newSource)) return { value: edited, lostEdits: false };
    if (format === 'icu') return givenUp;
    const fresh = await read(machine);
    const current = await outline(newSource);
    const old = await outline(oldSource);
    const before = oldMachine === undefined ? undefined : await outline(oldMachine);
    const options = { format, placeholders: values.placeholders };
    const past = followMarkup({ oldSource: old, edited: person, oldMachine: before }, current, options);
    const text = new Merge({ ...past, newSource: current, machine: outlineOf(fresh.chunks) }).text();
    const value = fresh.finish?.(text) ?? text;
    const safe = new Set([...(await outline(value)).blocks, ...(past.oldMachine?.blocks ?? [])].map(keyOf));
    return { value, lostEdits: !past.edited.blocks.every((block) => safe.has(keyOf(block))) };
  };
  return (await unlessInvalid(merge())) ?? givenUp;
}
