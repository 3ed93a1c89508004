import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { ServiceError } from '../../service-error.ts';

/** Without a full stop and a closing blank, the programs wait for the rest of the sentence. */
const END_OF_TEXT = '[].[]';

/** A pair holds some 200 MB, which is given back when it has had no work for this long. */
const IDLE_MS = 60_000;

/** Runs the pipeline that program `$0` prints for mode `$1`. `-n` leaves unknown words unmarked. */
const SCRIPT = 'pipeline=$("$0" -z "$1") && set -- -n "" && eval "$pipeline"';

type Waiter = { resolve(reply: string): void; reject(error: ServiceError): void };

/**
 * The running programs of one mode. Starting them takes a hundred times as long as a sentence does, so they stay.
 * Texts reach them only through a pipe, and they end when it closes, even if this process is killed.
 */
export class Engine {
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #exited: Promise<void>;
  readonly #waiting: Waiter[] = [];
  #idle: NodeJS.Timeout | undefined;
  #unread = '';
  #complaint = '';
  #hasAnswered = false;
  #stopped = false;

  constructor(program: string, modeFile: string) {
    // Detached, they form a process group that can be ended as one.
    this.#child = spawn('bash', ['-c', SCRIPT, program, modeFile], { detached: true });
    this.#child.stdout.setEncoding('utf8').on('data', (chunk: string) => this.#read(chunk));
    this.#child.stderr.setEncoding('utf8').on('data', (chunk: string) => {
      this.#complaint = (this.#complaint + chunk).slice(-300);
    });
    this.#child.stdin.on('error', () => this.#kill());
    this.#child.on('error', (error) => {
      this.#complaint = error.message;
    });
    this.#exited = new Promise<void>((resolve) => this.#child.on('close', () => resolve())).then(() => this.#fail());
  }

  get stopped(): boolean {
    return this.#stopped;
  }

  /** Takes and gives texts in the stream format. An abort stops the engine, since a text may have made it hang. */
  async translate(streams: string[], signal: AbortSignal): Promise<string[]> {
    const abort = (): Promise<void> => this.stop();
    signal.addEventListener('abort', abort);
    this.#setBusy(true);
    const replies = streams.map(
      () => new Promise<string>((resolve, reject) => this.#waiting.push({ resolve, reject })),
    );
    this.#child.stdin.write(streams.map((stream) => `${stream}${END_OF_TEXT}\0`).join(''));
    if (signal.aborted) abort();
    try {
      return await Promise.all(replies);
    } finally {
      signal.removeEventListener('abort', abort);
      if (this.#waiting.length === 0 && !this.#stopped) this.#setBusy(false);
    }
  }

  async stop(): Promise<void> {
    this.#fail(new ServiceError('passing', 'Apertium was stopped before it answered'));
    this.#setBusy(true);
    this.#kill();
    await this.#exited;
  }

  #read(chunk: string): void {
    const replies = (this.#unread + chunk).split('\0');
    this.#unread = replies.pop() ?? '';
    for (const reply of replies) {
      // When one program dies, those after it flush half a text or none. No later reply can be trusted.
      if (!reply.endsWith(END_OF_TEXT)) this.#kill();
      if (this.#stopped) return;
      this.#hasAnswered = true;
      this.#waiting.shift()?.resolve(reply.slice(0, -END_OF_TEXT.length));
    }
  }

  #kill(): void {
    const { pid, exitCode, signalCode } = this.#child;
    this.#stopped = true;
    try {
      if (pid && exitCode === null && signalCode === null) process.kill(-pid, 'SIGKILL');
    } catch {
      // They have just ended by themselves.
    }
  }

  #fail(error = this.#crash()): void {
    this.#stopped = true;
    clearTimeout(this.#idle);
    for (const waiter of this.#waiting.splice(0)) waiter.reject(error);
  }

  #crash(): ServiceError {
    const reason = this.#complaint.trim();
    if (reason && !this.#hasAnswered) return new ServiceError('setup', `Apertium does not start: ${reason}`);
    return new ServiceError('passing', `Apertium ended before it answered${reason && `: ${reason}`}`);
  }

  /** An idle engine does not keep Node running. */
  #setBusy(busy: boolean): void {
    const pipes = this.#child.stdio as unknown as Socket[];
    for (const handle of [this.#child, ...pipes]) handle[busy ? 'ref' : 'unref']();
    clearTimeout(this.#idle);
    if (!busy) this.#idle = setTimeout(() => this.#kill(), IDLE_MS).unref();
  }
}
