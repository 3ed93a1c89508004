import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { ServiceError } from '../../service-error.ts';

/** Appended to each text. Without a full stop and a closing blank, the pipeline waits for the rest of the sentence. */
const END_OF_TEXT = '[].[]';

/** A pipeline uses about 200 MB, so it is stopped after being idle for this long. */
const IDLE_MS = 60_000;

/** Runs the pipeline that program `$0` prints for mode `$1`. `-n` leaves unknown words unmarked. */
const SCRIPT = 'pipeline=$("$0" -z "$1") && set -- -n "" && eval "$pipeline"';

type PendingReply = { resolve(reply: string): void; reject(error: ServiceError): void };

/**
 * A running Apertium pipeline for one mode (one direction of a language pair). It is reused, because starting it takes
 * a hundred times as long as translating a sentence. Texts reach it only through stdin, separated by NUL. It exits when
 * stdin closes, even if this process is killed.
 */
export class ApertiumPipeline {
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #exited: Promise<void>;
  readonly #pending: PendingReply[] = [];
  #idleTimer: NodeJS.Timeout | undefined;
  #partialReply = '';
  #stderrTail = '';
  #hasAnswered = false;
  #stopped = false;

  constructor(program: string, modeFile: string) {
    // `detached` gives the pipeline a process group of its own, so that one signal stops all its programs.
    this.#child = spawn('bash', ['-c', SCRIPT, program, modeFile], { detached: true });
    this.#child.stdout.setEncoding('utf8').on('data', (chunk: string) => this.#read(chunk));
    this.#child.stderr.setEncoding('utf8').on('data', (chunk: string) => {
      this.#stderrTail = (this.#stderrTail + chunk).slice(-300);
    });
    this.#child.stdin.on('error', () => this.#kill());
    this.#child.on('error', (error) => {
      this.#stderrTail = error.message;
    });
    this.#exited = new Promise<void>((resolve) => this.#child.on('close', () => resolve())).then(() => this.#fail());
  }

  get stopped(): boolean {
    return this.#stopped;
  }

  /** Translates texts in Apertium's stream format. An abort stops the pipeline, since a text may have made it hang. */
  async translate(streams: string[], signal: AbortSignal): Promise<string[]> {
    const abort = (): Promise<void> => this.stop();
    signal.addEventListener('abort', abort);
    this.#setBusy(true);
    const replies = streams.map(
      () => new Promise<string>((resolve, reject) => this.#pending.push({ resolve, reject })),
    );
    this.#child.stdin.write(streams.map((stream) => `${stream}${END_OF_TEXT}\0`).join(''));
    if (signal.aborted) abort();
    try {
      return await Promise.all(replies);
    } finally {
      signal.removeEventListener('abort', abort);
      if (this.#pending.length === 0 && !this.#stopped) this.#setBusy(false);
    }
  }

  async stop(): Promise<void> {
    this.#fail(new ServiceError('passing', 'Apertium was stopped before it answered'));
    this.#setBusy(true);
    this.#kill();
    await this.#exited;
  }

  #read(chunk: string): void {
    const replies = (this.#partialReply + chunk).split('\0');
    this.#partialReply = replies.pop() ?? '';
    for (const reply of replies) {
      // When one program dies, those after it flush half a text or none. No later reply can be trusted.
      if (!reply.endsWith(END_OF_TEXT)) this.#kill();
      if (this.#stopped) return;
      this.#hasAnswered = true;
      this.#pending.shift()?.resolve(reply.slice(0, -END_OF_TEXT.length));
    }
  }

  #kill(): void {
    const { pid, exitCode, signalCode } = this.#child;
    this.#stopped = true;
    try {
      if (pid && exitCode === null && signalCode === null) process.kill(-pid, 'SIGKILL');
    } catch {
      // The pipeline has already exited.
    }
  }

  #fail(error = this.#exitError()): void {
    this.#stopped = true;
    clearTimeout(this.#idleTimer);
    for (const pending of this.#pending.splice(0)) pending.reject(error);
  }

  #exitError(): ServiceError {
    const reason = this.#stderrTail.trim();
    if (reason && !this.#hasAnswered) return new ServiceError('setup', `Apertium does not start: ${reason}`);
    return new ServiceError('passing', `Apertium ended before it answered${reason && `: ${reason}`}`);
  }

  /** An idle pipeline does not keep Node running. */
  #setBusy(busy: boolean): void {
    const pipes = this.#child.stdio as unknown as Socket[];
    for (const handle of [this.#child, ...pipes]) handle[busy ? 'ref' : 'unref']();
    clearTimeout(this.#idleTimer);
    if (!busy) this.#idleTimer = setTimeout(() => this.#kill(), IDLE_MS).unref();
  }
}
