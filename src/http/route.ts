import type { IncomingMessage } from 'node:http';
import type { Actor, Role } from '../base/actor.ts';
import type { JsonObject } from '../base/json.ts';
import type { Limits } from '../base/limits.ts';
import type { Page } from '../store/list.ts';

export interface RouteRequest {
  readonly actor: Actor;
  readonly query: Readonly<Record<string, string | undefined>>;
  /** The parsed JSON body; `{}` when there is none. */
  readonly body: unknown;
  /** What `If-Match` asks for. */
  readonly changeset: string | undefined;
  readonly limits: Limits;
  /** For headers, and for the body of a `raw` route. */
  readonly incoming: IncomingMessage;
  /** A `:name` of the route's path, or else a query parameter that must be there. */
  param(name: string): string;
  /** The body, refused unless it is an object. */
  object(): JsonObject;
  /** `limit`, `skip` and `sort`. */
  page(defaultLimit?: number): Page;
}

/** A route as data, from which routing, access rules and `/openapi.json` follow. */
export interface Route<Request = RouteRequest> {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  path: string;
  /** The least role that may call it; `anyone` needs no token. */
  role: Role | 'anyone';
  summary: string;
  /** A JSON Schema for each query parameter, with `required: true` where it is. Like `body` and `reply`, it only describes. */
  query?: Record<string, JsonObject>;
  /** A JSON Schema of the body. For a body that is not JSON, give its `contentMediaType`. */
  body?: JsonObject;
  /** The same for the reply. */
  reply?: JsonObject;
  /** Leaves the body unread. */
  raw?: boolean;
  /** What it returns is sent as JSON with status 200, unless it is a `Reply`. Nothing gives `{ok: true}`. */
  handle(request: Request): unknown;
}

/** An answer that is not plain JSON with status 200. */
export class Reply {
  readonly body: string | Uint8Array | AsyncIterable<string | Uint8Array>;
  readonly headers: Record<string, string>;
  readonly status: number;

  constructor(body: Reply['body'], headers: Record<string, string>, status = 200) {
    this.body = body;
    this.headers = headers;
    this.status = status;
  }

  static json(value: unknown, status = 200, headers: Record<string, string> = {}): Reply {
    return new Reply(
      Buffer.from(JSON.stringify(value)),
      { 'content-type': 'application/json; charset=utf-8', ...headers },
      status,
    );
  }
}
