import type { Tagged } from './tagged.ts';

export type Sentence = { from: string; to: string; source: Tagged; context?: string };

/** `key` stands for everything that shaped the translation, the service included. */
export type Remembered = Sentence & { key: string; target: Tagged; service: string };

/** Where translated sentences are kept. Answers come in the order of the questions. */
export interface Memory {
  recall(keys: readonly string[]): Promise<(Tagged | undefined)[]>;
  /** Resolves once the entries are durable. No key comes twice in one call. */
  remember(entries: readonly Remembered[]): Promise<void>;
  /** Drops replies that turned out to be of no use. No key comes twice. */
  forget(keys: readonly string[]): Promise<void>;
  /** What people have approved, which wins over any service. */
  approved?(sentences: readonly Sentence[]): Promise<(Tagged | undefined)[]>;
}

const gathering = new WeakMap<Memory, { entries: Map<string, Remembered>; written: Promise<void> }>();

/** Writes an entry together with all others of this turn of the event loop, such as the rest of its batch. */
export function rememberSoon(memory: Memory, entry: Remembered): Promise<void> {
  let group = gathering.get(memory);
  if (!group) {
    const entries = new Map<string, Remembered>();
    const written = new Promise((resolve) => setImmediate(resolve)).then(() => {
      gathering.delete(memory);
      return memory.remember([...entries.values()]);
    });
    group = { entries, written };
    gathering.set(memory, group);
  }
  group.entries.set(entry.key, entry);
  return group.written;
}
