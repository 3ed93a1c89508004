import { LRUCache } from 'lru-cache';
import type { JsonValue } from '../../base/json.ts';
import type { Cut, CutOptions, FormatName } from './format.ts';
import { cutWith, formatOf, readerFor } from './read.ts';

export { isRichText } from '../../base/rich-text.ts';
export { alignTranslation } from './edits/align-translation.ts';
export { keepEditedParagraphs } from './edits/keep-edits.ts';
export { isMachineValue } from './machine-value.ts';

/** A value is cut for each of its target locales in turn, and only an ICU message comes out differently each time. */
const recent = new LRUCache<string, { settings: string; cut: Cut }>({
  max: 200,
  maxSize: 300_000,
  sizeCalculation: (_, value) => value.length + 1,
});

/**
 * Cuts a value into sentences, detecting its format when that is undefined. Rejects with an `invalid` error when the
 * value cannot be read in the format, or a placeholder pattern cannot be used.
 */
export async function cut(value: JsonValue, format: FormatName | undefined, options: CutOptions): Promise<Cut> {
  const name = await formatOf(value, format);
  const reader = await readerFor(name);
  if (typeof value !== 'string' || name === 'icu') return cutWith(reader, value, options);
  const settings = JSON.stringify([name, options.from, options.placeholders]);
  const known = recent.get(value);
  if (known?.settings === settings) return known.cut;
  const fresh = cutWith(reader, value, options);
  recent.set(value, { settings, cut: fresh });
  return fresh;
}
