import { randomBytes } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { DragomanError } from '../base/errors.ts';
import type { Logger } from '../base/log.ts';
import { errorReply } from './errors.ts';
import type { Reply } from './route.ts';

const PROCESS = randomBytes(6).toString('hex');
let requests = 0;

/** One request on its way to a reply: it gets an id, and one line in the log. */
export class Exchange {
  /** Who is calling, once that is known. */
  actor: string | undefined;
  readonly #started = performance.now();
  readonly #incoming: IncomingMessage & { ip?: string };
  readonly #response: ServerResponse;
  readonly #log: Logger;
  readonly #id: string;

  constructor(incoming: IncomingMessage, response: ServerResponse, log: Logger) {
    const given = incoming.headers['x-request-id'];
    this.#id = typeof given === 'string' && /^[\w.:=-]{1,128}$/.test(given) ? given : `${PROCESS}-${++requests}`;
    this.#incoming = incoming;
    this.#response = response;
    this.#log = log;
  }

  get seconds(): number {
    return (performance.now() - this.#started) / 1000;
  }

  /** Reads that succeed are the bulk of all traffic, and are logged only for debugging. */
  async send(reply: Reply): Promise<void> {
    await this.#write(reply);
    if (this.#incoming.method === 'GET') this.#log.debug(this.#fields(), 'Answered');
    else this.#log.info(this.#fields(this.#incoming.ip), 'Answered');
  }

  /** Never rejects. A reply that has begun can only be cut off. */
  async fail(error: unknown): Promise<void> {
    const address = this.#incoming.ip;
    if (this.#response.headersSent) this.#response.destroy();
    else await this.#write(errorReply(error));
    const fields = this.#fields(address);
    if (error instanceof DragomanError && error.code === 'unavailable') this.#log.error(fields, error.message);
    else if (error instanceof DragomanError) this.#log.info({ ...fields, code: error.code }, 'Refused');
    else if (isHangUp(error)) this.#log.info(fields, 'The client hung up');
    else this.#log.error({ ...fields, err: error }, 'A request failed');
  }

  async #write({ status, headers, body }: Reply): Promise<void> {
    const isWhole = typeof body === 'string' || body instanceof Uint8Array;
    const length = isWhole && { 'content-length': Buffer.byteLength(body) };
    this.#response.writeHead(status, {
      'x-content-type-options': 'nosniff',
      'cache-control': 'no-store',
      'x-request-id': this.#id,
      ...length,
      ...headers,
    });
    if (isWhole) this.#response.end(body);
    else await pipeline(body, this.#response);
  }

  /** Never the query string, in which the Cloud CMS driver sends passwords and tokens. */
  #fields(address?: string): object {
    const { method, url = '' } = this.#incoming;
    const [path] = url.split('?', 1);
    const ms = Math.round(this.seconds * 10_000) / 10;
    return { requestId: this.#id, method, path, status: this.#response.statusCode, ms, actor: this.actor, address };
  }
}

function isHangUp(error: unknown): boolean {
  return error instanceof Error && 'code' in error && error.code === 'ERR_STREAM_PREMATURE_CLOSE';
}
