/** Keeps the parsing, splicing and merging of large values off the thread that answers requests. */
import type { JsonValue } from '../../shared/json.ts';
import { type Operations, runOperation } from './operations.ts';
import { TextWorker } from './text-worker.ts';

/** In characters. A smaller value is parsed in about the time that a slow request takes, and is not worth a thread. */
const LARGE_VALUE = 32_000;

const worker = new TextWorker();
let lastId = 0;

type OffloadOptions = {
  /** The values that the operation will parse. */
  values: readonly (JsonValue | undefined)[];
  background?: boolean;
};

/**
 * Runs an operation in the worker thread if one of its values is large, and else in this thread. The result is the same
 * either way. Rejects with an `unavailable` error if the thread dies; the next call starts another.
 */
export async function offload<Name extends keyof Operations>(
  name: Name,
  args: Parameters<Operations[Name]>,
  { values, background = false }: OffloadOptions,
): Promise<Awaited<ReturnType<Operations[Name]>>> {
  type Result = Awaited<ReturnType<Operations[Name]>>;
  const isLarge = values.some((value) => roomAfter(value, LARGE_VALUE) < 0);
  if (!isLarge || args.some(holdsFunction)) return (await runOperation(name, args)) as Result;
  const request = { id: ++lastId, name, args };
  const { data, methods } = await worker.ask(request, background);
  const remote = methods.map((method) => [
    method,
    async (...given: unknown[]) => (await worker.ask({ ...request, call: { method, args: given } }, background)).data,
  ]);
  return (methods.length > 0 ? { ...(data as object), ...Object.fromEntries(remote) } : data) as Result;
}

/** `room` less the characters of a value's keys and strings. It stops counting below 0. */
function roomAfter(value: JsonValue | undefined, room: number): number {
  if (typeof value !== 'object' || value === null) return room - String(value).length;
  let left = room;
  for (const key of Object.keys(value)) {
    left = roomAfter(Reflect.get(value, key), left - key.length);
    if (left < 0) break;
  }
  return left;
}

/** A callback among the options, such as a `redo` rule, cannot be sent to another thread. */
function holdsFunction(argument: unknown): boolean {
  return typeof argument === 'object' && Object.values(argument ?? {}).some((it) => typeof it === 'function');
}
