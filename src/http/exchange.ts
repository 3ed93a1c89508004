import { randomBytes } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { TooManyFailures } from '../access/throttle.ts';
import { DragomanError, type ErrorCode } from '../base/errors.ts';
import type { Logger } from '../base/log.ts';
import { Reply } from './route.ts';

const STATUS_BY_CODE: Record<ErrorCode, number> = {
  invalid: 400,
  unauthorized: 401,
  forbidden: 403,
  'not-found': 404,
  conflict: 409,
  'too-large': 413,
  'rate-limited': 429,
  'not-implemented': 501,
  unavailable: 503,
};

const UNAVAILABLE_RETRY_SECONDS = 5;

/** Random for each process, so that the request ids of several servers do not collide. */
const REQUEST_ID_PREFIX = randomBytes(6).toString('hex');
let requestCount = 0;

/** One request and its response. It assigns the request id, writes the reply or error, and logs one line. */
export class Exchange {
  /** The caller's name, set after authentication. */
  actor: string | undefined;
  readonly #started = performance.now();
  readonly #incoming: IncomingMessage & { ip?: string };
  readonly #response: ServerResponse;
  readonly #log: Logger;
  readonly #id: string;

  constructor(incoming: IncomingMessage, response: ServerResponse, log: Logger) {
    const given = incoming.headers['x-request-id'];
    this.#id =
      typeof given === 'string' && /^[\w.:=-]{1,128}$/.test(given) ? given : `${REQUEST_ID_PREFIX}-${++requestCount}`;
    this.#incoming = incoming;
    this.#response = response;
    this.#log = log;
  }

  get seconds(): number {
    return (performance.now() - this.#started) / 1000;
  }

  /** Writes the reply and logs it. Successful GETs are most of the traffic, so they are logged at debug level only. */
  async send(reply: Reply): Promise<void> {
    await this.#write(reply);
    if (this.#incoming.method === 'GET') this.#log.debug(this.#logFields(), 'Answered');
    else this.#log.info(this.#logFields(this.#incoming.ip), 'Answered');
  }

  /** Answers with the error and logs it; never rejects. If the reply has already begun, it closes the connection. */
  async fail(error: unknown): Promise<void> {
    const address = this.#incoming.ip;
    if (this.#response.headersSent) this.#response.destroy();
    else await this.#write(errorReply(error));
    const fields = this.#logFields(address);
    if (error instanceof DragomanError && error.code === 'unavailable') this.#log.error(fields, error.message);
    else if (error instanceof DragomanError) this.#log.info({ ...fields, code: error.code }, 'Refused');
    else if (isClientDisconnect(error)) this.#log.info(fields, 'The client hung up');
    else this.#log.error({ ...fields, err: error }, 'A request failed');
  }

  async #write({ status, headers, body }: Reply): Promise<void> {
    const isBuffered = typeof body === 'string' || body instanceof Uint8Array;
    const length = isBuffered && { 'content-length': Buffer.byteLength(body) };
    this.#response.writeHead(status, {
      'x-content-type-options': 'nosniff',
      'cache-control': 'no-store',
      'x-request-id': this.#id,
      ...length,
      ...headers,
    });
    if (isBuffered) this.#response.end(body);
    else await pipeline(body, this.#response);
  }

  /** Leaves out the query string, because the Cloud CMS driver sends passwords and tokens in it. */
  #logFields(address?: string): object {
    const { method, url = '' } = this.#incoming;
    const [path] = url.split('?', 1);
    const ms = Math.round(this.seconds * 10_000) / 10;
    return { requestId: this.#id, method, path, status: this.#response.statusCode, ms, actor: this.actor, address };
  }
}

function isClientDisconnect(error: unknown): boolean {
  return error instanceof Error && 'code' in error && error.code === 'ERR_STREAM_PREMATURE_CLOSE';
}

/** Maps an error to its reply. Only a `DragomanError`'s message is shown: any other may hold internal details. */
function errorReply(error: unknown): Reply {
  if (!(error instanceof DragomanError))
    return Reply.json({ error: true, code: 'internal', message: 'Internal error; see the server log' }, 500);
  const { code, message, details } = error;
  if (code !== 'unauthorized')
    return Reply.json({ error: true, code, message, details }, STATUS_BY_CODE[code], retryAfter(error));
  // The Cloud CMS driver refreshes its token only on this exact `error`.
  const body = { error: 'invalid_token', error_description: message, code, message };
  return Reply.json(body, STATUS_BY_CODE[code], { 'www-authenticate': 'Bearer' });
}

function retryAfter(error: DragomanError): Record<string, string> {
  if (error instanceof TooManyFailures) return { 'retry-after': String(error.retryAfterSeconds) };
  return error.code === 'unavailable' ? { 'retry-after': String(UNAVAILABLE_RETRY_SECONDS) } : {};
}
