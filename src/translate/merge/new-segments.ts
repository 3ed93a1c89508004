/** Tells, without reading the translation, which sentences an edit is sure to need from the machine. */
import type { JsonValue } from '../../shared/json.ts';
import type { Field } from '../field.ts';
import { unlessInvalid } from '../formats/read.ts';
import type { SegmentRecord } from './record.ts';
import { hashesOf, hashOf, type Parsed, parse } from './source.ts';

/** With more changed paragraphs than this, an edit is treated as a rewrite, and no segment is sent ahead. */
const MAX_CHANGED = 32;

/** What an edit started from: the `source` that was translated, and the `record` if any of that translation may stay. */
type EditBase = { source: JsonValue; record?: SegmentRecord };

/**
 * The indexes of some of the segments that `planMerge` with `redo: 'machine'` will find needed: those that are new.
 * It may leave any of them out, and gives none when a person's text could stand for one.
 */
export async function newSegments({ source, record }: EditBase, field: Field): Promise<number[]> {
  const parsed = await unlessInvalid(parse(field));
  if (!parsed) return [];
  return record ? absentFrom(record, parsed) : inNewParagraphs(source, parsed);
}

/** The segments of the paragraphs that the old source lacks. Without a record all are needed, so a guess will do. */
function inNewParagraphs(source: JsonValue, { segmented }: Parsed): number[] {
  const before = typeof source === 'string' ? source : JSON.stringify(source);
  const found: number[] = [];
  let [cursor, changed] = [0, 0];
  for (const [{ raw }, { first, sentences }] of segmented.paragraphs) {
    const at = before.indexOf(raw, cursor);
    if (at >= 0) cursor = at;
    else if (++changed > MAX_CHANGED) return [];
    else for (const index of sentences.keys()) found.push(first + index);
  }
  return found;
}

function absentFrom({ ids, spans, waiting, previous = {} }: SegmentRecord, parsed: Parsed): number[] {
  const hashes = hashesOf(parsed);
  const [before, after] = [countsOf(ids.map(hashOf)), countsOf(hashes)];
  const isGone = (id: string): boolean => (after.get(hashOf(id)) ?? 0) < (before.get(hashOf(id)) ?? 0);
  // Each of these may answer a changed sentence: see `decide.ts`.
  const mayStay = spans.some(
    (it) => it.ahead || ((it.editor !== undefined || it.ids.length > 1) && it.ids.some(isGone)),
  );
  if (waiting || mayStay) return [];
  const undone = new Set(Object.values(previous).map(({ source }) => source));
  return parsed.segmented.segments.flatMap(({ text }, at) =>
    before.has(hashes[at] ?? '') || undone.has(text) ? [] : at,
  );
}

function countsOf(hashes: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const hash of hashes) counts.set(hash, (counts.get(hash) ?? 0) + 1);
  return counts;
}
