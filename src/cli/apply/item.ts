import { DragomanError } from '../../base/errors.ts';
import type { JsonObject } from '../../shared/json.ts';

/** The kinds of item, in the order in which they are written to the server. */
export const ITEM_KINDS = ['project', 'descriptor', 'webhook', 'definition', 'node'] as const;

/**
 * One object read from the applied folder. `name` is its QName or key. `origin` locates it for error messages, such as
 * `types.yaml, item 2`.
 */
export type ApplyItem = { kind: (typeof ITEM_KINDS)[number]; name: string; body: JsonObject; origin: string };

/** Names an item in output, such as `node custom:home`. Stored receipts are keyed by this text. */
export function labelOf({ kind, name }: ApplyItem): string {
  return kind === 'project' ? kind : `${kind} ${name}`;
}

/**
 * Maps `work` over the entries in order. Validation errors are collected and thrown as one, each prefixed with its
 * origin, so that the user sees them all at once. Any other error is thrown immediately.
 */
export async function mapOrReportAll<Input extends { origin: string }, T>(
  entries: Input[],
  work: (entry: Input) => T | Promise<T>,
): Promise<T[]> {
  const results: T[] = [];
  const faults: string[] = [];
  for (const entry of entries) {
    try {
      results.push(await work(entry));
    } catch (error) {
      if (!(error instanceof DragomanError) || (error.code !== 'invalid' && error.code !== 'too-large')) throw error;
      faults.push(`${entry.origin}: ${error.message}`);
    }
  }
  if (faults.length === 0) return results;
  throw new DragomanError('invalid', ['Nothing was written:', ...faults].join('\n  '));
}

export function refuse(message: string): never {
  throw new DragomanError('invalid', message);
}
