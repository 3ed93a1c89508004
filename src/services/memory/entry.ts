import { idOf } from '../../base/ids.ts';
import type { MemoryEntry } from '../../shared/replies/services.ts';
import { type Tagged, textOf, toPieces } from '../../shared/tagged.ts';
import { wordsOf } from '../../shared/words.ts';
import type { Collection, Write } from '../../store/store.ts';
import type { SourceSegment } from '../../translate/memory.ts';

export type { MemoryEntry } from '../../shared/replies/services.ts';

/** A segment with its translation. */
export type TranslatedSegment = SourceSegment & { target: Tagged };

/** For an approved phrase of a few words: its latest translation in each field that it was approved in. */
type FieldTargets = { byField?: [field: string, target: Tagged][] };

type MemoryRecord = MemoryEntry & FieldTargets & { words: string[] };

export const MEMORY: Collection<MemoryRecord> = { name: 'memory', indexes: [['project', 'origin']], words: ['words'] };

/** The record id of a project's approved translation of a segment. A machine entry's id is its memory key. */
export function approvedId(project: string, { from, to, source, context }: SourceSegment): string {
  return idOf('approved', project, from, to, source, context || undefined);
}

/** The write that stores an entry, with its words for the search index. */
export function toPutWrite(entry: MemoryEntry & FieldTargets): Write {
  return { op: 'put', collection: MEMORY, id: entry._doc, data: toMemoryRecord(entry) };
}

export function toMemoryRecord(entry: MemoryEntry & FieldTargets): MemoryRecord {
  const words = [...new Set([...wordsIn(entry.source), ...wordsIn(entry.target)])];
  return { ...entry, words };
}

export function toMemoryEntry({ words: _, byField: __, ...entry }: MemoryRecord): MemoryEntry {
  return entry;
}

export function wordsIn(sentence: Tagged): string[] {
  return wordsOf(textOf(toPieces(sentence)), 'index');
}
