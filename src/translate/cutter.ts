import { setImmediate as nextTurn } from 'node:timers/promises';
import { hasCode } from '../base/errors.ts';
import type { Field, TranslateOptions } from './field.ts';
import type { Cut } from './formats/format.ts';
import { Untranslatable } from './untranslatable.ts';

/** How long cutting may keep the event loop before other work gets a turn. */
const SLICE_MS = 5;

type Task = () => Promise<void>;
const waiting = { urgent: new Set<Task>(), background: new Set<Task>() };
let working = false;
/** Loaded for the first value, so that a server starts without them. */
let formats: Promise<typeof import('./formats/cut.ts')> | undefined;

/** Cuts one value at a time, interactive ones first, so that a flood of large values cannot hold up requests. */
export function cutInTurn(field: Field, { background, signal }: TranslateOptions): Promise<Cut> {
  return new Promise((resolve, reject) => {
    waiting[background ? 'background' : 'urgent'].add(async () => {
      if (signal?.aborted) reject(signal.reason);
      else await cutField(field).then(resolve, reject);
    });
    if (!working) void work();
  });
}

async function work(): Promise<void> {
  working = true;
  let sliceEnd = performance.now() + SLICE_MS;
  while (waiting.urgent.size + waiting.background.size > 0) {
    const tasks = waiting.urgent.size > 0 ? waiting.urgent : waiting.background;
    for (const task of tasks) {
      tasks.delete(task);
      await task();
      if (performance.now() > sliceEnd) {
        await nextTurn();
        sliceEnd = performance.now() + SLICE_MS;
      }
      if (tasks === waiting.background && waiting.urgent.size > 0) break;
    }
  }
  working = false;
}

async function cutField(field: Field): Promise<Cut> {
  formats ??= import('./formats/cut.ts');
  const { cut } = await formats;
  return cut(field.value, field.format, field).catch((error) => {
    throw hasCode(error, 'invalid') ? new Untranslatable('unreadable', error.message) : error;
  });
}
