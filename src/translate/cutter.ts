import { setImmediate as nextTurn } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { hasCode } from '../base/errors.ts';
import { idOf } from '../base/ids.ts';
import type { Field, TranslateOptions } from './field.ts';
import type { Cut } from './formats/format.ts';
import { cut } from './formats/index.ts';
import { Untranslatable } from './untranslatable.ts';

/** How long cutting may keep the event loop before other work gets a turn. */
const SLICE_MS = 5;

/** Cuts that serve every target locale, kept just long enough for the other locales of their value. */
const shared = new LRUCache<string, (to: string) => Cut>({ max: 500, maxSize: 20e6, ttl: 5000, ttlAutopurge: true });

type Task = () => Promise<void>;
const waiting = { urgent: new Set<Task>(), background: new Set<Task>() };
let working = false;

/** Cuts one value at a time, interactive ones first, so that a flood of large values cannot hold up requests. */
export function cutInTurn(field: Field, { background, signal }: TranslateOptions): Promise<Cut> {
  return new Promise((resolve, reject) => {
    waiting[background ? 'background' : 'urgent'].add(async () => {
      if (signal?.aborted) reject(signal.reason);
      else await cutOnce(field).then(resolve, reject);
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

/** A format that did not look at the target locale while cutting has made a cut that serves them all. */
async function cutOnce({ value, format, from, to, placeholders, keptPaths }: Field): Promise<Cut> {
  const key = idOf(value, format, from, placeholders && [...placeholders], JSON.stringify(keptPaths));
  const known = shared.get(key);
  if (known) return known(to);

  const target = { locale: to, wasRead: false };
  const options = {
    from,
    placeholders,
    keptPaths,
    get to(): string {
      target.wasRead = true;
      return target.locale;
    },
  };
  const made = await cut(value, format, options).catch((error) => {
    throw hasCode(error, 'invalid') ? new Untranslatable('unreadable', error.message) : error;
  });
  if (target.wasRead) return made;
  const forLocale = (locale: string): Cut => ({
    segments: made.segments,
    splice: (translations) => {
      target.locale = locale;
      return made.splice(translations);
    },
  });
  shared.set(key, forLocale, { size: typeof value === 'string' ? value.length + 1 : JSON.stringify(value).length });
  return forLocale(to);
}
