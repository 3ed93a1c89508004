import { hasCode } from '../base/errors.ts';
import { giveWay } from '../base/turns.ts';
import type { Field, TranslateOptions } from './field.ts';
import type { CutValue } from './formats/core/cut.ts';
import { Untranslatable } from './untranslatable.ts';

/** The format parsers are imported on first use, to keep them out of the server's start-up time. */
let formats: Promise<typeof import('./formats/cut.ts')> | undefined;

/**
 * Splits a field's value into segments. It yields to requests first, so that many large values cannot block them.
 * Throws `Untranslatable` when the value cannot be parsed in its format.
 */
export async function cutInTurn(field: Field, options: TranslateOptions): Promise<CutValue> {
  formats ??= import('./formats/cut.ts');
  const { cutValue } = await formats;
  await giveWay(options);
  options.signal?.throwIfAborted();
  return cutValue(field.value, field.format, field, options).catch((error) => {
    throw hasCode(error, 'invalid') ? new Untranslatable('unreadable', error.message) : error;
  });
}
