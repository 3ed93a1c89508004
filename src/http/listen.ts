import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerOptions, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { DragomanError } from '../base/errors.ts';
import type { Logger } from '../base/log.ts';
import { DEFAULT_ADDRESS } from './address.ts';
import { Exchange } from './exchange.ts';

/** Load balancers reuse an idle connection for up to a minute, and answer 502 if the server closes it first. */
const KEEP_ALIVE_MS = 65_000;

/** Node's default of five minutes would cut off a large upload on a slow connection. */
const REQUEST_TIMEOUT_MS = 3_600_000;

const LISTEN_ERROR_HINTS: Record<string, string> = {
  EADDRINUSE: 'it is already in use; stop what uses it, or choose another with --port',
  EACCES: 'this user may not use it; choose another with --port',
  EADDRNOTAVAIL: 'this machine has no such address; check --host',
  ENOTFOUND: 'there is no such host; check --host',
};

export type Middleware = (request: IncomingMessage, response: ServerResponse, next: (error?: unknown) => void) => void;

export interface Listener {
  url: string;
  /** Stops accepting connections, and closes those whose requests have not ended within `graceMs`. */
  close(graceMs: number): Promise<void>;
}

/** Serves `handler` on an address. A request that the handler passes on gets a JSON 404. */
export async function listen(
  handler: Middleware,
  { host, port }: typeof DEFAULT_ADDRESS,
  log: Logger,
  options?: ServerOptions,
): Promise<Listener> {
  const server = createServer(
    { keepAliveTimeout: KEEP_ALIVE_MS, requestTimeout: REQUEST_TIMEOUT_MS, ...options },
    (request, response) => {
      handler(request, response, (error) => {
        const missing = new DragomanError(
          'not-found',
          `There is no route ${request.method} ${request.url?.split('?')[0]}`,
        );
        void new Exchange(request, response, log).fail(error ?? missing);
      });
    },
  );
  await once(server.listen(port, host), 'listening').catch((error: NodeJS.ErrnoException) => {
    const cause = LISTEN_ERROR_HINTS[error.code ?? ''] ?? error.message;
    throw new DragomanError('unavailable', `Cannot listen on port ${port} of ${host}: ${cause}`);
  });
  const urlHost = ['0.0.0.0', '::'].includes(host) ? DEFAULT_ADDRESS.host : host.includes(':') ? `[${host}]` : host;
  return {
    url: `http://${urlHost}:${(server.address() as AddressInfo).port}`,
    async close(graceMs) {
      const closeIdle = setInterval(() => server.closeIdleConnections(), 50);
      const closeAll = setTimeout(() => server.closeAllConnections(), graceMs);
      await once(server.close(), 'close');
      clearInterval(closeIdle);
      clearTimeout(closeAll);
    },
  };
}
