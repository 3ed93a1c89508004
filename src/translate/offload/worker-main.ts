/** The program of the thread that `TextWorker` starts. */
import { parentPort } from 'node:worker_threads';
import { LRUCache } from 'lru-cache';
import { DragomanError } from '../../base/errors.ts';
import { type Operations, runOperation } from './operations.ts';

/** With `call`, it asks for a method of the result that the request with this `id` had. */
export type WorkerRequest = {
  id: number;
  name: keyof Operations;
  args: readonly unknown[];
  call?: { method: string; args: readonly unknown[] };
};

/** A result without its methods, which are only named. */
export type WorkerResult = { data: unknown; methods: string[] };

/** An error loses its class and members between threads, so those of an `expected` one are sent as data. */
export type WorkerReply =
  { result: WorkerResult } | { expected: Pick<DragomanError, 'code' | 'message' | 'details'> } | { error: unknown };

/** The latest results that have methods, by id. One that is missing is worked out again from the request. */
const results = new LRUCache<number, object>({ max: 4 });

async function run({ id, name, args, call }: WorkerRequest): Promise<WorkerResult> {
  const result: unknown = results.get(id) ?? (await runOperation(name, args));
  if (typeof result !== 'object' || result === null || Array.isArray(result)) return { data: result, methods: [] };
  const members = Object.entries(result);
  const methods = members.flatMap(([key, member]) => (typeof member === 'function' ? key : []));
  if (methods.length === 0) return { data: result, methods };
  results.set(id, result);
  if (call) return { data: await Reflect.apply(Reflect.get(result, call.method), result, call.args), methods: [] };
  return { data: Object.fromEntries(members.filter(([key]) => !methods.includes(key))), methods };
}

function toReply(error: unknown): WorkerReply {
  if (!(error instanceof DragomanError)) return { error };
  const { code, message, details } = error;
  return { expected: { code, message, details } };
}

parentPort?.on('message', async (request: WorkerRequest) => {
  parentPort?.postMessage(await run(request).then((result) => ({ result }), toReply));
});
