/**
 * The work on text that can run in the worker thread. An operation must depend on its arguments alone. Its result is
 * data, or an object of data and asynchronous methods.
 */
import type * as Merge from '../merge/index.ts';
import type * as Segmenting from '../segmented-field.ts';

export type Operations = typeof Merge & typeof Segmenting;

let segmenting: Promise<typeof Segmenting> | undefined;
let merge: Promise<typeof Merge> | undefined;

/** Runs an operation in this thread. The code is loaded on first use, because its parsers would slow the start. */
export async function runOperation(name: keyof Operations, args: readonly unknown[]): Promise<unknown> {
  segmenting ??= import('../segmented-field.ts');
  if (name === 'toSegmentedField') return Reflect.apply((await segmenting)[name], undefined, args);
  merge ??= import('../merge/index.ts');
  return Reflect.apply((await merge)[name], undefined, args);
}
