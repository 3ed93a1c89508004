import { LRUCache } from 'lru-cache';
import { idOf } from '../../base/ids.ts';
import type { JsonValue } from '../../base/json.ts';
import { inPieces } from '../../base/steps.ts';
import type { CutValue } from './core/cut.ts';
import type { Cut, CutOptions, FormatName } from './format.ts';
import { cutWith, formatOf, readerFor } from './read.ts';

/** A cut is many times the size of its value, so it is shared only for as long as something else holds on to it. */
const recent = new LRUCache<string, WeakRef<CutValue>>({ max: 500 });
const underWay = new Map<string, Promise<CutValue>>();

/**
 * Cuts a value into sentences, detecting its format when that is undefined. Rejects with an `invalid` error when the
 * value cannot be read in the format, or a placeholder pattern cannot be used.
 */
export function cut(value: JsonValue, format: FormatName | undefined, options: CutOptions): Promise<Cut> {
  return cutValue(value, format, options);
}

/** As `cut`, for callers that say when their turn is, and splice in steps. */
export async function cutValue(
  value: JsonValue,
  format: FormatName | undefined,
  options: CutOptions,
  priority?: { background?: boolean },
): Promise<CutValue> {
  const key = idOf(value, format, options.from, JSON.stringify([options.placeholders, options.keptPaths]));
  const shared = (): CutValue | Promise<CutValue> | undefined => recent.get(key)?.deref() ?? underWay.get(key);
  const known = shared();
  if (known) return known;
  const name = await formatOf(value, format);
  const reader = await readerFor(name);
  const start = (): Promise<CutValue> => inPieces(cutWith(reader, value, options), priority);
  // One cut serves all target locales, but for an ICU message, whose plurals depend on the language.
  if (name === 'icu') return start();
  // Another locale may have come first meanwhile.
  return shared() ?? share(key, start());
}

async function share(key: string, cutting: Promise<CutValue>): Promise<CutValue> {
  underWay.set(key, cutting);
  try {
    const made = await cutting;
    recent.set(key, new WeakRef(made));
    return made;
  } finally {
    underWay.delete(key);
  }
}
