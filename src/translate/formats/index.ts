import { DragomanError } from '../../base/errors.ts';
import type { JsonValue } from '../../base/json.ts';
import { CutValue } from './core/cut.ts';
import { placeholderFinder } from './core/placeholders.ts';
import type { Cut, CutOptions, FormatName } from './format.ts';
import { readText } from './text.ts';

export { isMachineValue } from './machine-value.ts';
export { isRichText } from './rich-text/shape.ts';

/** Cuts a value into sentences. The format is detected when it is undefined. */
export async function cut(value: JsonValue, format: FormatName | undefined, options: CutOptions): Promise<Cut> {
  if (typeof value !== 'string') throw new DragomanError('invalid', 'The value is not a string');
  const isHtml = format ? format === 'html' : /<\/?[a-z][^<>]*>/i.test(value);
  const reading = isHtml ? (await import('./html/html.ts')).readHtml(value) : readText(value);
  return new CutValue(value, reading, options, placeholderFinder([]));
}
