import type { JsonValue } from '../../base/json.ts';
import type { Cut, CutOptions, FormatName } from './format.ts';
import { cutWith, formatOf, readerFor } from './read.ts';

export { alignTranslation } from './edits/align-translation.ts';
export { keepEditedParagraphs } from './edits/keep-edits.ts';
export { isMachineValue } from './machine-value.ts';
export { isRichText } from './rich-text/shape.ts';

/**
 * Cuts a value into sentences, detecting its format when that is undefined. Rejects with an `invalid` error when the
 * value cannot be read in the format, or a placeholder pattern cannot be used.
 */
export async function cut(value: JsonValue, format: FormatName | undefined, options: CutOptions): Promise<Cut> {
  return cutWith(await readerFor(await formatOf(value, format)), value, options);
}
