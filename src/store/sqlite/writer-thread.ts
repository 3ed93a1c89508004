import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { DragomanError, messageOf } from '../../base/errors.ts';
import type { ConnectionOptions } from './connection.ts';
import type { GroupResult } from './writer.ts';
import type { WriterRequest } from './writer-main.ts';

type PendingReply = { resolve(reply: GroupResult): void; reject(error: unknown): void };

/** Runs a `Writer` in a worker thread, so that disk syncs do not block requests. It starts, or restarts, on demand. */
export class WriterThread {
  readonly #options: ConnectionOptions;
  #thread: Worker | undefined;
  #pending: PendingReply | undefined;

  constructor(options: ConnectionOptions) {
    this.#options = options;
  }

  /** Sends a request; the previous one must have settled. If this rejects, the commits may or may not be stored. */
  ask(request: WriterRequest): Promise<GroupResult> {
    return new Promise((resolve, reject) => {
      this.#thread ??= this.#start();
      this.#pending = { resolve, reject };
      this.#thread.ref();
      this.#thread.postMessage(request);
    });
  }

  async close(): Promise<void> {
    const thread = this.#thread;
    if (!thread) return;
    await this.ask('close').catch(() => {});
    await thread.terminate();
  }

  #start(): Worker {
    const program = createRequire(import.meta.url).resolve('#sqlite-writer');
    // The flags of this process, such as `--input-type`, are not all allowed in a thread.
    const thread = new Worker(program, { workerData: this.#options, execArgv: [] });
    let cause: unknown = 'its writer has ended';
    return thread
      .on('message', (reply: GroupResult) => {
        thread.unref();
        this.#pending?.resolve(reply);
      })
      .on('error', (error) => {
        cause = error;
      })
      .on('exit', () => {
        this.#thread = undefined;
        this.#pending?.reject(new DragomanError('unavailable', `Cannot write: ${messageOf(cause)}`, { cause }));
      });
  }
}
