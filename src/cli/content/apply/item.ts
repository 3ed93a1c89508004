import { DragomanError } from '../../../base/errors.ts';
import type { JsonObject } from '../../../base/json.ts';

/** In the order in which they are written. */
export const KINDS = ['project', 'descriptor', 'webhook', 'definition', 'node'] as const;

/** One thing that a file asks for. `name` is its QName or key, and `place` says where it was read. */
export type Item = { kind: (typeof KINDS)[number]; name: string; body: JsonObject; place: string };

export function labelOf({ kind, name }: Item): string {
  return kind === 'project' ? kind : `${kind} ${name}`;
}

/** Runs `work` for each entry and refuses with all their faults at once, each after its place. */
export async function checkEach<Entry extends { place: string }, T>(
  entries: Entry[],
  work: (entry: Entry) => T | Promise<T>,
): Promise<T[]> {
  const results: T[] = [];
  const faults: string[] = [];
  for (const entry of entries) {
    try {
      results.push(await work(entry));
    } catch (error) {
      if (!(error instanceof DragomanError) || (error.code !== 'invalid' && error.code !== 'too-large')) throw error;
      faults.push(`${entry.place}: ${error.message}`);
    }
  }
  if (faults.length === 0) return results;
  throw new DragomanError('invalid', ['Nothing was written:', ...faults].join('\n  '));
}

export function refuse(message: string): never {
  throw new DragomanError('invalid', message);
}
