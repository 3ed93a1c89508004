import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { DragomanError, messageOf } from '../../base/errors.ts';
import type { WorkerReply, WorkerRequest, WorkerResult } from './worker-main.ts';

/** How long an idle thread is kept. Ending it frees all that it has parsed. */
const IDLE_MS = 300_000;

type Pending = { request: WorkerRequest; resolve(result: WorkerResult): void; reject(error: unknown): void };

/** The thread that works on large values. It starts, or restarts, on demand, and gets one request at a time. */
export class TextWorker {
  readonly #waiting = { normal: [] as Pending[], background: [] as Pending[] };
  #thread: Worker | undefined;
  #running: Pending | undefined;
  #idleTimer: NodeJS.Timeout | undefined;

  /** Requests are served in order of arrival, `background` ones after all others. */
  ask(request: WorkerRequest, background: boolean): Promise<WorkerResult> {
    return new Promise((resolve, reject) => {
      this.#waiting[background ? 'background' : 'normal'].push({ request, resolve, reject });
      if (!this.#running) this.#sendNext();
    });
  }

  #sendNext(): void {
    clearTimeout(this.#idleTimer);
    this.#running = this.#waiting.normal.shift() ?? this.#waiting.background.shift();
    if (!this.#running) {
      this.#thread?.unref();
      this.#idleTimer = setTimeout(() => this.#end(), IDLE_MS).unref();
      return;
    }
    try {
      this.#thread ??= this.#start();
      this.#thread.ref();
      this.#thread.postMessage(this.#running.request);
    } catch (error) {
      this.#fail(error);
    }
  }

  #onReply(reply: WorkerReply): void {
    if ('result' in reply) this.#running?.resolve(reply.result);
    else if ('expected' in reply) {
      const { code, message, details } = reply.expected;
      this.#running?.reject(new DragomanError(code, message, { details }));
    } else this.#running?.reject(reply.error);
    this.#sendNext();
  }

  /** Only the request in hand fails. Those that wait go to a new thread. */
  #fail(cause: unknown): void {
    const message = `The thread that works on large texts has failed (${messageOf(cause)}); try again`;
    this.#running?.reject(new DragomanError('unavailable', message, { cause }));
    this.#sendNext();
  }

  #end(): void {
    void this.#thread?.terminate();
    this.#thread = undefined;
  }

  #start(): Worker {
    // The flags of this process, such as `--input-type`, are not all allowed in a thread.
    const thread = new Worker(createRequire(import.meta.url).resolve('#text-worker'), { execArgv: [] });
    let cause: unknown = 'it has ended';
    return thread
      .on('message', (reply: WorkerReply) => this.#onReply(reply))
      .on('error', (error) => {
        cause = error;
      })
      .on('exit', () => {
        if (this.#thread !== thread) return;
        this.#thread = undefined;
        this.#fail(cause);
      });
  }
}
