import { LRUCache } from 'lru-cache';
import { idOf } from '../../base/ids.ts';
import { runStepsWithPauses } from '../../base/steps.ts';
import type { JsonValue } from '../../shared/json.ts';
import type { SegmentedValue } from './core/segmented-value.ts';
import { targetKeyOf } from './direction.ts';
import type { Cut, CutOptions, FormatName } from './format.ts';
import { formatOf, readerFor, segmentWith } from './read.ts';

/** Results are many times larger than their values, so they are cached weakly: only while some caller holds one. */
const recent = new LRUCache<string, WeakRef<SegmentedValue>>({ max: 500 });
/** Single-flight: concurrent calls for the same value share one segmentation. */
const inFlight = new Map<string, Promise<SegmentedValue>>();

/**
 * Splits a value into segments (sentences), detecting the format if it is undefined. Rejects with an `invalid` error if
 * the value cannot be parsed in that format, or if a placeholder pattern is invalid.
 */
export function cut(value: JsonValue, format: FormatName | undefined, options: CutOptions): Promise<Cut> {
  return segmentValue(value, format, options);
}

/** Like `cut`, but takes a scheduling priority and returns the full `SegmentedValue`, which can splice in steps. */
export async function segmentValue(
  value: JsonValue,
  format: FormatName | undefined,
  options: CutOptions,
  priority?: { background?: boolean },
): Promise<SegmentedValue> {
  const key = idOf(
    value,
    format,
    options.from,
    targetKeyOf(value, format, options),
    JSON.stringify([options.placeholders, options.textKeys, options.keptPaths, options.textPaths]),
  );
  const shared = (): SegmentedValue | Promise<SegmentedValue> | undefined =>
    recent.get(key)?.deref() ?? inFlight.get(key);
  const known = shared();
  if (known) return known;
  const name = await formatOf(value, format);
  const reader = await readerFor(name);
  const start = (): Promise<SegmentedValue> => runStepsWithPauses(segmentWith(reader, value, options), priority);
  // Targets with the same key share one result, except for ICU messages, whose plural branches depend on the locale.
  if (name === 'icu') return start();
  // A call for another locale may have started while the reader was loading.
  return shared() ?? share(key, start());
}

async function share(key: string, pending: Promise<SegmentedValue>): Promise<SegmentedValue> {
  inFlight.set(key, pending);
  try {
    const segmented = await pending;
    recent.set(key, new WeakRef(segmented));
    return segmented;
  } finally {
    inFlight.delete(key);
  }
}
