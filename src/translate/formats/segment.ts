import { LRUCache } from 'lru-cache';
import { idOf } from '../../base/ids.ts';
import type { JsonValue } from '../../shared/json.ts';
import type { SegmentedValue } from './core/segmented-value.ts';
import { targetKeyOf } from './direction.ts';
import type { Cut, CutOptions, FormatName } from './format.ts';
import { formatOf, readerFor, segmentWith } from './read.ts';

/** Results are many times larger than their values, so they are cached weakly: only while some caller holds one. */
const recent = new LRUCache<string, WeakRef<SegmentedValue>>({ max: 500 });

/**
 * Splits a value into segments (sentences), detecting the format if it is undefined. Rejects with an `invalid` error if
 * the value cannot be parsed in that format, or if a placeholder pattern is invalid.
 */
export function cut(value: JsonValue, format: FormatName | undefined, options: CutOptions): Promise<Cut> {
  return segmentValue(value, format, options);
}

/** Like `cut`, but returns the full `SegmentedValue`. Locales that get the same markup around their words share one. */
export async function segmentValue(
  value: JsonValue,
  format: FormatName | undefined,
  options: CutOptions,
): Promise<SegmentedValue> {
  const key = idOf(
    value,
    format,
    options.from,
    targetKeyOf(value, format, options),
    JSON.stringify([options.placeholders, options.textKeys, options.keptPaths, options.textPaths]),
  );
  const known = recent.get(key)?.deref();
  if (known) return known;
  const name = await formatOf(value, format);
  const reader = await readerFor(name);
  // The plural branches of an ICU message depend on the locale.
  if (name === 'icu') return segmentWith(reader, value, options);
  // A call for another locale may have finished while the reader was loading.
  const segmented = recent.get(key)?.deref() ?? segmentWith(reader, value, options);
  recent.set(key, new WeakRef(segmented));
  return segmented;
}
