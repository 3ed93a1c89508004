import { idOf } from '../../base/ids.ts';
import type { MemoryEntry } from '../../shared/replies/services.ts';
import { wordsOf } from '../../shared/words.ts';
import type { Collection, Write } from '../../store/store.ts';
import type { Sentence } from '../../translate/memory.ts';
import { type Tagged, textOf, toPieces } from '../../translate/tagged.ts';

export type { MemoryEntry } from '../../shared/replies/services.ts';

export type Translated = Sentence & { target: Tagged };

type MemoryRecord = MemoryEntry & { words: string[] };

export const MEMORY: Collection<MemoryRecord> = { name: 'memory', indexes: [['project', 'origin']], words: ['words'] };

export function approvedId(project: string, { from, to, source, context }: Sentence): string {
  return idOf('approved', project, from, to, source, context || undefined);
}

export function putOf(entry: MemoryEntry): Write {
  const words = [...new Set([...wordsIn(entry.source), ...wordsIn(entry.target)])];
  return { op: 'put', collection: MEMORY, id: entry._doc, data: { ...entry, words } };
}

export function shown({ words: _, ...entry }: MemoryRecord): MemoryEntry {
  return entry;
}

export function wordsIn(sentence: Tagged): string[] {
  return wordsOf(textOf(toPieces(sentence)), 'index');
}
