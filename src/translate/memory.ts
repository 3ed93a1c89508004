import type { Tagged } from '../shared/tagged.ts';

/** A source segment with its language pair. `context` is the field's `translationContext`. */
export type SourceSegment = { from: string; to: string; source: Tagged; context?: string };

/** `field` names the field that a segment is in, which tells the approved translations of a short phrase apart. */
export type SegmentInField = SourceSegment & { field?: string };

/** A machine translation to store. `key` is a hash of everything that shaped it, including the service's settings. */
export type MachineTranslation = SourceSegment & { key: string; target: Tagged; service: string };

/** A translation memory. Lookups return one result for each argument, in order, with `undefined` for a miss. */
export interface Memory {
  /** Looks up machine translations by memory key. */
  recall(keys: readonly string[]): Promise<(Tagged | undefined)[]>;
  /** Resolves once the entries are durable. No key comes twice in one call. */
  remember(entries: readonly MachineTranslation[]): Promise<void>;
  /** Deletes machine translations that turned out to be unusable. No key comes twice. */
  forget(keys: readonly string[]): Promise<void>;
  /** Looks up translations that people have approved. They take precedence over any service. */
  approved?(sentences: readonly SegmentInField[]): Promise<(Tagged | undefined)[]>;
}

const pendingWrites = new WeakMap<Memory, { entries: Map<string, MachineTranslation>; written: Promise<void> }>();

/**
 * Stores an entry in one write with all others from this turn of the event loop, such as the rest of its batch.
 * Resolves when that write is durable.
 */
export function rememberSoon(memory: Memory, entry: MachineTranslation): Promise<void> {
  let group = pendingWrites.get(memory);
  if (!group) {
    const entries = new Map<string, MachineTranslation>();
    const written = new Promise((resolve) => setImmediate(resolve)).then(() => {
      pendingWrites.delete(memory);
      return memory.remember([...entries.values()]);
    });
    group = { entries, written };
    pendingWrites.set(memory, group);
  }
  group.entries.set(entry.key, entry);
  return group.written;
}
