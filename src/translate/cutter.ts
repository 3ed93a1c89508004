import { hasCode } from '../base/errors.ts';
import { giveWay } from '../base/turns.ts';
import type { Field, TranslateOptions } from './field.ts';
import type { CutValue } from './formats/core/cut.ts';
import { Untranslatable } from './untranslatable.ts';

/** Loaded for the first value, so that a server starts without them. */
let formats: Promise<typeof import('./formats/cut.ts')> | undefined;

/** Cuts a value when its turn has come, so that a flood of large values cannot hold up requests. */
export async function cutInTurn(field: Field, options: TranslateOptions): Promise<CutValue> {
  formats ??= import('./formats/cut.ts');
  const { cutValue } = await formats;
  await giveWay(options);
  options.signal?.throwIfAborted();
  return cutValue(field.value, field.format, field, options).catch((error) => {
    throw hasCode(error, 'invalid') ? new Untranslatable('unreadable', error.message) : error;
  });
}
