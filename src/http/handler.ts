import { IncomingMessage, type ServerOptions, ServerResponse } from 'node:http';
import cors from 'cors';
import type { RequestHandler } from 'express';
import express, { type ErrorRequestHandler, type Express } from 'express';
import type { Sessions } from '../access/sessions.ts';
import { type Actor, ANONYMOUS, requireRole } from '../base/actor.ts';
import { DragomanError, messageOf } from '../base/errors.ts';
import type { Limits } from '../base/limits.ts';
import type { Logger } from '../base/log.ts';
import type { Repositories } from '../repository/repositories.ts';
import { type JsonValue, valueAt } from '../shared/json.ts';
import { readJsonBody } from './body.ts';
import { checkConfinement } from './confinement.ts';
import { Exchange } from './exchange.ts';
import type { RequestTimes } from './metrics.ts';
import { queryOf, tokenOf, toRouteRequest } from './request.ts';
import { Reply, type Route } from './route.ts';

const CORS_EXPOSED_HEADERS = ['etag', 'retry-after', 'x-request-id', 'content-disposition'];
const CORS_PREFLIGHT_SECONDS = 7200;

interface HandlerOptions {
  routes: Route[];
  sessions: Sessions;
  repositories: Repositories;
  times: RequestTimes;
  limits: Limits;
  log: Logger;
  corsOrigins?: string[];
  trustProxy?: number | string[];
}

/**
 * Builds the Express app that serves `routes`. For each request it authenticates, checks the rights, parses the body,
 * calls the route and records the time taken. A request that matches no route goes on to the next middleware.
 */
export function createHandler(options: HandlerOptions): Express {
  const { routes, sessions, repositories, times, limits, log, corsOrigins, trustProxy } = options;
  const app = express().disable('x-powered-by').set('query parser', false);
  if (trustProxy !== undefined) trustProxies(app, trustProxy);
  if (corsOrigins?.length) app.use(corsMiddleware(corsOrigins));
  for (const route of routes) {
    app[route.method.toLowerCase() as Lowercase<Route['method']>](route.path, async (incoming, response) => {
      const exchange = new Exchange(incoming, response, log);
      try {
        const query = queryOf(incoming);
        const hasToken = route.acceptsToken && (query.access_token ?? incoming.headers.authorization) !== undefined;
        const actor =
          route.role === 'anyone' && !hasToken ? ANONYMOUS : await authenticate(sessions, tokenOf({ incoming, query }));
        exchange.actor = actor.name;
        if (route.role !== 'anyone') requireRole(actor, route.role);
        await checkConfinement(actor, route, incoming.params, repositories);
        const body = route.raw || route.method === 'GET' ? {} : await readJsonBody(incoming, limits);
        const request = toRouteRequest(incoming, { actor, query, body, limits });
        const reply = toReply(await route.handle(request));
        for (const [name, value] of Object.entries(request.replyHeaders)) if (value) response.setHeader(name, value);
        await exchange.send(reply);
      } catch (error) {
        await exchange.fail(error);
      }
      times.record(route, response.statusCode, exchange.seconds);
    });
  }
  const onRoutingError: ErrorRequestHandler = (error, incoming, response, _next) => {
    const malformed = new DragomanError('invalid', 'The path is not properly percent-encoded');
    return new Exchange(incoming, response, log).fail(error instanceof URIError ? malformed : error);
  };
  return app.use(onRoutingError);
}

/**
 * Options for a server that serves only `app`. Express gives each request and response the app's own prototype, and V8
 * handles an object slowly once its prototype has changed. With these classes, Node makes them with that prototype.
 */
export function serverOptionsFor(app: Express): ServerOptions {
  class AppRequest extends IncomingMessage {}
  class AppResponse extends ServerResponse {}
  app.request = Object.setPrototypeOf(AppRequest.prototype, app.request);
  app.response = Object.setPrototypeOf(AppResponse.prototype, app.response);
  return { IncomingMessage: AppRequest, ServerResponse: AppResponse as typeof ServerResponse };
}

function trustProxies(app: Express, proxies: number | string[]): void {
  try {
    app.set('trust proxy', proxies);
  } catch (error) {
    throw new DragomanError('invalid', `--trust-proxy takes a count, or addresses and subnets: ${messageOf(error)}`);
  }
}

async function authenticate(sessions: Sessions, token: string): Promise<Actor> {
  const actor = await sessions.authenticate(token);
  if (!actor) throw new DragomanError('unauthorized', 'The token is unknown, revoked or expired');
  return actor;
}

/** Replies by stored object. Stored objects are immutable, so one that the store has cached is serialized only once. */
const replyCache = new WeakMap<object, Reply>();

/** Turns what a route returned into a reply. A stored object's changeset becomes the ETag. */
function toReply(result: unknown): Reply {
  if (result instanceof Reply) return result;
  const changeset = valueAt(result as JsonValue, ['_system', 'changeset']);
  if (!changeset) return Reply.json(result ?? { ok: true });
  const reply = replyCache.get(result as object) ?? Reply.json(result, 200, { etag: `"${changeset}"` });
  replyCache.set(result as object, reply);
  return reply;
}

/** Lets pages from these origins (any, for `*`) call the API. There are no cookies, so they still need a token. */
function corsMiddleware(origins: readonly string[]): RequestHandler {
  const origin = origins.includes('*') ? '*' : origins.map(parseOrigin);
  return cors({ origin, exposedHeaders: CORS_EXPOSED_HEADERS, maxAge: CORS_PREFLIGHT_SECONDS });
}

/** Normalizes an origin to the form that browsers send. Any other spelling would silently match nothing. */
function parseOrigin(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.host && ['', '/'].includes(url.pathname) && !url.host.includes('*')) return `${url.protocol}//${url.host}`;
  throw new DragomanError('invalid', `"${text}" is no origin; give one such as https://app.example.com, or *`);
}
