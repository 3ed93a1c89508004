import { setTimeout as sleep } from 'node:timers/promises';
import { MongoError, MongoNetworkError, MongoServerError } from 'mongodb';
import { backoffMs } from '../../base/backoff.ts';
import { DragomanError } from '../../base/errors.ts';

/** Also sent as `maxTimeMS`, so that MongoDB stops a query that nobody waits for any more. */
export const READ_TIMEOUT_MS = 60_000;
/** Together the pauses last about 5 s. */
const FAILOVER_REPEATS = 8;
const FAILOVER_BACKOFF = { initialMs: 50, maxMs: 1000 };
export const DUPLICATE_KEY = 11000;
/** The server is shutting down, has stepped down, or is not the primary. */
const NOT_PRIMARY = new Set<unknown>([91, 11600, 189, 11602, 10107, 13435, 13436]);
/** Nested too deep, too large a document, too large a transaction, too large for the cache. */
const TOO_LARGE = new Set<unknown>([15, 10334, 257, 388]);
const SOCKET_FAULTS = new Set<unknown>([
  'EPIPE',
  'ECONNRESET',
  'ECONNREFUSED',
  'ETIMEDOUT',
  'ERR_STREAM_DESTROYED',
  'ERR_STREAM_WRITE_AFTER_END',
]);

/** Runs driver calls, and turns the driver's errors into ours. */
export async function translateErrors<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw translateError(error);
  }
}

/**
 * Like `translateErrors`, with a timeout, at which `signal` aborts. The driver can hang for ever if a socket closes just
 * as it is written to. `task` ends the error's sentence "it did not…".
 */
export function withTimeout<T>(ms: number, task: string, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timeout = new AbortController();
    const timer = setTimeout(() => {
      timeout.abort(unavailable(new Error(`it did not ${task} within ${ms / 1000} s`)));
      reject(timeout.signal.reason);
    }, ms).unref();
    translateErrors(() => work(timeout.signal))
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

/** Runs a read, or another call that is safe to repeat, with a timeout and through a failover. */
export function readWithTimeout<T>(read: () => Promise<T>): Promise<T> {
  return withTimeout(READ_TIMEOUT_MS, 'answer', (signal) => repeatOnFailover(read, signal));
}

/**
 * Repeats a call whose server has gone away. The driver does that only once, and not for every command. The pauses
 * matter: a dying server drops new connections, and the driver goes on choosing it until its monitor has noticed.
 */
export async function repeatOnFailover<T>(call: () => Promise<T>, signal: AbortSignal): Promise<T> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await call();
    } catch (error) {
      if (attempt === FAILOVER_REPEATS || signal.aborted || !isFailover(error)) throw error;
      await sleep(backoffMs(attempt, FAILOVER_BACKOFF));
    }
  }
}

/** Whether the connection broke or its server stopped being the primary, so that another attempt may succeed. */
export function isFailover(error: unknown): boolean {
  return error instanceof MongoNetworkError || (error instanceof MongoServerError && NOT_PRIMARY.has(error.code));
}

/** Like `translateErrors`, for the errors of an iteration. */
export async function* translateIterationErrors<T>(items: AsyncIterable<T>): AsyncGenerator<T> {
  try {
    yield* items;
  } catch (error) {
    throw translateError(error);
  }
}

export function hasServerCode(error: unknown, code: number): error is MongoServerError {
  return error instanceof MongoServerError && error.code === code;
}

/**
 * Converts a driver or socket error into a `DragomanError`, and returns others unchanged. Only the message is kept: the
 * driver's error objects carry the client's settings, which must not reach the log.
 */
export function translateError(error: unknown): unknown {
  if (!(error instanceof MongoError)) return isSocketFault(error) ? unavailable(error) : error;
  if (error.code === DUPLICATE_KEY) return new DragomanError('conflict', 'Another write came first');
  if (TOO_LARGE.has(error.code)) return new DragomanError('too-large', `Too large for MongoDB: ${error.message}`);
  return unavailable(error);
}

/** The driver lets the socket's own error through when it writes to a connection that has just been closed. */
function isSocketFault(error: unknown): error is Error {
  return error instanceof Error && 'code' in error && SOCKET_FAULTS.has(error.code);
}

function unavailable({ message }: Error): DragomanError {
  return new DragomanError('unavailable', `MongoDB cannot be used: ${message}`);
}
