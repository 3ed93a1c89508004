import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { DragomanError, messageOf } from '../../base/errors.ts';
import type { ConnectionOptions } from './connection.ts';
import type { Written } from './writer.ts';
import type { WriterRequest } from './writer-main.ts';

type Asked = { resolve(reply: Written): void; reject(error: unknown): void };

/** Runs a `Writer` in a thread, so that no request waits for the disk. It starts when needed, also after it has died. */
export class WriterThread {
  readonly #options: ConnectionOptions;
  #thread: Worker | undefined;
  #asked: Asked | undefined;

  constructor(options: ConnectionOptions) {
    this.#options = options;
  }

  /** One request at a time. When it rejects, the commits may or may not have been made. */
  ask(request: WriterRequest): Promise<Written> {
    return new Promise((resolve, reject) => {
      this.#thread ??= this.#start();
      this.#asked = { resolve, reject };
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
      .on('message', (reply: Written) => {
        thread.unref();
        this.#asked?.resolve(reply);
      })
      .on('error', (error) => {
        cause = error;
      })
      .on('exit', () => {
        this.#thread = undefined;
        this.#asked?.reject(new DragomanError('unavailable', `Cannot write: ${messageOf(cause)}`, { cause }));
      });
  }
}
