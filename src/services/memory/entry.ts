import { idOf } from '../../base/ids.ts';
import type { Collection } from '../../store/store.ts';
import type { Sentence } from '../../translate/memory.ts';
import { type Tagged, textOf, toPieces } from '../../translate/tagged.ts';
import { wordsOf } from '../../translate/words.ts';

/** A machine entry serves every project, and is listed in the one that paid for it. */
type Entry = Sentence & {
  project: string;
  target: Tagged;
  origin: 'machine' | 'approved';
  /** The service's key, or the person who approved. */
  by: string;
  /** Epoch milliseconds. */
  modified: number;
};

export type MemoryEntry = Entry & { _doc: string };
export type MemoryRecord = Entry & { words: string[] };

export const MEMORY: Collection<MemoryRecord> = { name: 'memory', indexes: [['project', 'origin']], words: ['words'] };

export function approvedId(project: string, { from, to, source, context }: Sentence): string {
  return idOf('approved', project, from, to, source, context);
}

export function recordOf(entry: Omit<Entry, 'modified'>): MemoryRecord {
  return { ...entry, modified: Date.now(), words: [...new Set([...wordsIn(entry.source), ...wordsIn(entry.target)])] };
}

export function shown({ id, data: { words: _, ...entry } }: { id: string; data: MemoryRecord }): MemoryEntry {
  return { _doc: id, ...entry };
}

export function wordsIn(sentence: Tagged): string[] {
  return wordsOf(textOf(toPieces(sentence)));
}
