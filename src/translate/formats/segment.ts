import { LRUCache } from 'lru-cache';
import { idOf } from '../../base/ids.ts';
import type { JsonValue } from '../../shared/json.ts';
import { rawOf } from './core/parts.ts';
import type { SegmentedValue } from './core/segmented-value.ts';
import { isReadForTarget } from './direction.ts';
import type { Cut, CutOptions, FormatName } from './format.ts';
import { formatOf, readerFor, segmentWith } from './read.ts';

/** Results are many times larger than their values, so they are cached weakly: only while some caller holds one. */
const recent = new LRUCache<string, WeakRef<SegmentedValue>>({ max: 500 });
/** Holds the latest few, since a translator's next request is about the same text. Its size is in characters. */
const latest = new LRUCache<SegmentedValue, true>({ max: 4, maxSize: 2_500_000 });
/** A text up to this length is its own key in `recent`, which is quicker than a hash. */
const SHORT_TEXT = 500;
/** An edit asks for the same few strings again and again, for each locale. */
const hashes = new LRUCache<string, string>({
  max: 8,
  maxSize: 4_000_000,
  sizeCalculation: (_, value) => value.length + 1,
  memoMethod: (value) => idOf(value),
});

/**
 * Splits a value into segments (sentences), detecting the format if it is undefined. Rejects with an `invalid` error if
 * the value cannot be parsed in that format, or if a placeholder pattern is invalid.
 */
export async function cut(value: JsonValue, format: FormatName | undefined, options: CutOptions): Promise<Cut> {
  const segmented = await segmentValue(value, format, options);
  return { segments: segmented.segments, splice: (translations) => segmented.splice(options.to, translations) };
}

/** Like `cut`, but returns the full `SegmentedValue`, which all locales share unless the format is read for each. */
export async function segmentValue(
  value: JsonValue,
  format: FormatName | undefined,
  options: CutOptions,
): Promise<SegmentedValue> {
  const { from, to, placeholders, textKeys, keptPaths, textPaths } = options;
  const hash = typeof value !== 'string' ? idOf(value) : value.length > SHORT_TEXT ? hashes.memo(value) : [value];
  const shared = JSON.stringify([hash, format, from, placeholders, textKeys, keptPaths, textPaths]);
  const find = (): SegmentedValue | undefined => (recent.get(shared) ?? recent.get(shared + to))?.deref();
  const known = find();
  if (known) return hold(known);
  const name = await formatOf(value, format);
  const reader = await readerFor(name);
  // A call for another locale may have finished while the reader was loading.
  const segmented = find() ?? segmentWith(reader, value, { ...options, format: name });
  recent.set(isReadForTarget(name, options) ? shared + to : shared, new WeakRef(segmented));
  return hold(segmented);
}

function hold(segmented: SegmentedValue): SegmentedValue {
  if (!latest.get(segmented))
    latest.set(segmented, true, { size: segmented.parsed.chunks.reduce((sum, it) => sum + rawOf(it).length, 1) });
  return segmented;
}
