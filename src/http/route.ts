import type { IncomingMessage } from 'node:http';
import type { Actor, Role } from '../base/actor.ts';
import type { Limits } from '../base/limits.ts';
import type { JsonObject } from '../shared/json.ts';
import type { Page } from '../store/list.ts';

/** What a route's `handle` receives. */
export interface RouteRequest {
  readonly actor: Actor;
  readonly query: Readonly<Record<string, string | undefined>>;
  /** The parsed JSON body; `{}` when there is none. */
  readonly body: unknown;
  /** The changeset in `If-Match`. Pass it to a write, which then fails with 409 if the stored one differs. */
  readonly changeset: string | undefined;
  readonly limits: Limits;
  /** For headers, and for the body of a `raw` route. */
  readonly incoming: IncomingMessage;
  /** Headers to add to a successful HTTP reply. One with an empty value is left out. */
  readonly replyHeaders: Record<string, string>;
  /** A `:name` of the path, or else the query parameter of that name. Throws a 400 when neither is there. */
  param(name: string): string;
  /** The body. Throws a 400 unless it is a JSON object. */
  object(): JsonObject;
  /** The page that the `limit`, `skip` and `sort` parameters ask for. */
  page(defaultLimit?: number): Page;
}

/** A route as data. Routing, access control and `/openapi.json` are all derived from it. */
export interface Route<Request = RouteRequest> {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  path: string;
  /** The lowest role that may call it; `anyone` needs no token. */
  role: Role | 'anyone';
  /**
   * Opens a route that has no `:project` or `:repository` parameter to callers who are confined to some projects. Its
   * handler must then leave out whatever belongs to other projects than `actor.projects`.
   */
  allowsConfined?: boolean;
  /** With the role `anyone`: a token that is sent all the same is checked, and gives the actor. */
  acceptsToken?: boolean;
  summary: string;
  /**
   * A JSON Schema for each query parameter; add `required: true` to a required one. Like `body` and `reply`, it only
   * documents the route: nothing is validated against it.
   */
  query?: Record<string, JsonObject>;
  /** A JSON Schema of the body. For a body that is not JSON, give its `contentMediaType`. */
  body?: JsonObject;
  /** A JSON Schema of the reply, in the same form as `body`. */
  reply?: JsonObject;
  /** Skips JSON parsing, so that the handler can read the body from `incoming`. */
  raw?: boolean;
  /** The result is sent as JSON with status 200, unless it is a `Reply`. Returning nothing sends `{ok: true}`. */
  handle(request: Request): unknown;
}

/** A response with its own status, headers or body. Return one when JSON with status 200 will not do. */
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
