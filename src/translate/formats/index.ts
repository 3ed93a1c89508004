// The way in to the formats. They are loaded at first use, which a server that only serves reads never comes to.
import type { JsonValue } from '../../base/json.ts';
import type { Cut, CutOptions, FormatName } from './format.ts';

export { isRichText } from '../../base/rich-text.ts';
export { isMachineValue } from './machine-value.ts';

let cutting: Promise<typeof import('./cut.ts')> | undefined;

/**
 * Cuts a value into sentences, detecting its format when that is undefined. Rejects with an `invalid` error when the
 * value cannot be read in the format, or a placeholder pattern cannot be used.
 */
export async function cut(value: JsonValue, format: FormatName | undefined, options: CutOptions): Promise<Cut> {
  cutting ??= import('./cut.ts');
  return (await cutting).cutValue(value, format, options);
}

/** Pairs the sentences of a value with those of an existing translation. */
export const alignTranslation: typeof import('./edits/align-translation.ts').alignTranslation = async (values) =>
  (await import('./edits/align-translation.ts')).alignTranslation(values);

/** Carries a person's paragraphs over into the machine's translation of a changed source. */
export const keepEditedParagraphs: typeof import('./edits/keep-edits.ts').keepEditedParagraphs = async (values) =>
  (await import('./edits/keep-edits.ts')).keepEditedParagraphs(values);
