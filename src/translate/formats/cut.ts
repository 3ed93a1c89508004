import { LRUCache } from 'lru-cache';
import { idOf } from '../../base/ids.ts';
import type { JsonValue } from '../../base/json.ts';
import type { Cut, CutOptions, FormatName } from './format.ts';
import { cutWith, formatOf, readerFor } from './read.ts';

/** A cut is many times the size of its value, so it is shared only for as long as something else holds on to it. */
const recent = new LRUCache<string, WeakRef<Cut>>({ max: 500 });

/**
 * Cuts a value into sentences, detecting its format when that is undefined. Rejects with an `invalid` error when the
 * value cannot be read in the format, or a placeholder pattern cannot be used.
 */
export async function cut(value: JsonValue, format: FormatName | undefined, options: CutOptions): Promise<Cut> {
  const key = idOf(value, format, options.from, JSON.stringify([options.placeholders, options.keptPaths]));
  const known = recent.get(key)?.deref();
  if (known) return known;
  const name = await formatOf(value, format);
  const reader = await readerFor(name);
  // Another locale may have come first meanwhile.
  const made = recent.get(key)?.deref() ?? cutWith(reader, value, options);
  // One cut serves all target locales, but for an ICU message, whose plurals depend on the language.
  if (name !== 'icu') recent.set(key, new WeakRef(made));
  return made;
}
