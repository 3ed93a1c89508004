import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import express, { type ErrorRequestHandler, type Express, type Request } from 'express';
import type { Sessions } from '../access/sessions.ts';
import { type Actor, requireRole } from '../base/actor.ts';
import { DragomanError } from '../base/errors.ts';
import { type JsonValue, valueAt } from '../base/json.ts';
import type { Limits } from '../base/limits.ts';
import type { Logger } from '../base/log.ts';
import { readJsonBody } from './body.ts';
import { errorReply } from './errors.ts';
import { queryOf, toRouteRequest } from './request.ts';
import { Reply, type Route, type RouteRequest } from './route.ts';

const ANONYMOUS: Actor = { name: 'anonymous', role: 'reader' };

type HandlerOptions = { routes: Route[]; sessions: Sessions; limits: Limits; log: Logger };

/** An Express app for the routes. It passes on any request that none of them matches. */
export function createHandler({ routes, sessions, limits, log }: HandlerOptions): Express {
  const app = express().disable('x-powered-by').set('query parser', false);
  for (const route of routes) {
    app[route.method.toLowerCase() as Lowercase<Route['method']>](route.path, async (incoming, response) => {
      const query = queryOf(incoming);
      const actor = route.role === 'anyone' ? ANONYMOUS : await authenticate(sessions, incoming, query);
      if (route.role !== 'anyone') requireRole(actor, route.role);
      const body = route.raw || route.method === 'GET' ? {} : await readJsonBody(incoming, limits);
      await send(response, toReply(await route.handle(toRouteRequest(incoming, { actor, query, body, limits }))));
    });
  }
  const onError: ErrorRequestHandler = async (error, _incoming, response, _next) => {
    if (response.headersSent) response.destroy();
    else await send(response, errorReply(error, log));
  };
  return app.use(onError);
}

export async function send(response: ServerResponse, { status, headers, body }: Reply): Promise<void> {
  const isWhole = typeof body === 'string' || body instanceof Uint8Array;
  const length = isWhole && { 'content-length': Buffer.byteLength(body) };
  response.writeHead(status, {
    'x-content-type-options': 'nosniff',
    'cache-control': 'no-store',
    ...length,
    ...headers,
  });
  if (isWhole) response.end(body);
  else await pipeline(body, response);
}

/** The query's token wins: when the Cloud CMS driver retries after a refresh, its header still has the old one. */
async function authenticate(sessions: Sessions, { headers }: Request, query: RouteRequest['query']): Promise<Actor> {
  const token = query.access_token ?? /^bearer +(\S.*)$/i.exec(headers.authorization ?? '')?.[1];
  if (!token) throw new DragomanError('unauthorized', 'Send a token as "Authorization: Bearer …"');
  const actor = await sessions.authenticate(token);
  if (!actor) throw new DragomanError('unauthorized', 'The token is unknown, revoked or expired');
  return actor;
}

function toReply(result: unknown): Reply {
  if (result instanceof Reply) return result;
  const changeset = valueAt(result as JsonValue, ['_system', 'changeset']);
  return Reply.json(result ?? { ok: true }, 200, changeset ? { etag: `"${changeset}"` } : {});
}
