import { hasCode } from '../base/errors.ts';
import { yieldToRequests } from '../base/scheduler.ts';
import type { Field, TranslateOptions } from './field.ts';
import type { SegmentedValue } from './formats/core/segmented-value.ts';
import { Untranslatable } from './untranslatable.ts';

/** The format parsers are imported on first use, to keep them out of the server's start-up time. */
let formats: Promise<typeof import('./formats/segment.ts')> | undefined;

/**
 * Splits a field's value into segments. It yields to requests first, so that many large values cannot block them.
 * Throws `Untranslatable` when the value cannot be parsed in its format.
 */
export async function segmentField(field: Field, options: TranslateOptions): Promise<SegmentedValue> {
  formats ??= import('./formats/segment.ts');
  const { segmentValue: cutValue } = await formats;
  await yieldToRequests(options);
  options.signal?.throwIfAborted();
  return cutValue(field.value, field.format, field, options).catch((error) => {
    throw hasCode(error, 'invalid') ? new Untranslatable('unreadable', error.message) : error;
  });
}
