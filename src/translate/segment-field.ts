import { hasCode } from '../base/errors.ts';
import { yieldToRequests } from '../base/scheduler.ts';
import type { Field, TranslateOptions } from './field.ts';
import { offload } from './offload/offload.ts';
import type { SegmentedField } from './segmented-field.ts';
import { Untranslatable } from './untranslatable.ts';

/**
 * Splits a field's value into segments. It yields to requests first, so that many values cannot block them. Throws
 * `Untranslatable` when the value cannot be parsed in its format.
 */
export async function segmentField(field: Field, options: TranslateOptions): Promise<SegmentedField> {
  await yieldToRequests(options);
  options.signal?.throwIfAborted();
  const { known: _, previous: __, ...source } = field;
  return offload('toSegmentedField', [source], { ...options, values: [field.value] }).catch((error) => {
    throw hasCode(error, 'invalid') ? new Untranslatable('unreadable', error.message) : error;
  });
}
