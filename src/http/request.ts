/** Reads what a route needs from an Express request: query, token, client address, `If-Match` and paging. */

import type { Request } from 'express';
import type { Actor } from '../base/actor.ts';
import { expectObject } from '../base/check-json.ts';
import { DragomanError } from '../base/errors.ts';
import type { Limits } from '../base/limits.ts';
import { checkLimit } from '../base/limits.ts';
import { parseJson } from '../base/text.ts';
import { isObject } from '../shared/json.ts';
import type { Page } from '../store/list.ts';
import type { Sort } from '../store/store.ts';
import type { RouteRequest } from './route.ts';

const DEFAULT_PAGE_ROWS = 100;

type Query = RouteRequest['query'];

/** The query string as flat name-value pairs. When a name is repeated, its last value wins. */
export function queryOf({ url }: Request): Query {
  const start = url.indexOf('?');
  return start < 0 ? {} : Object.fromEntries(new URLSearchParams(url.slice(start)));
}

/**
 * The caller's access token, from `?access_token=` or else the `Authorization` header. The query wins because the Cloud
 * CMS driver, when it retries after refreshing a token, still sends the old one in the header.
 */
export function tokenOf({ incoming, query }: Pick<RouteRequest, 'incoming' | 'query'>): string {
  const token = query.access_token ?? /^bearer +(\S.*)$/i.exec(incoming.headers.authorization ?? '')?.[1];
  if (token) return token;
  throw new DragomanError('unauthorized', 'Send a token as "Authorization: Bearer …"');
}

/** The client's IP address. `X-Forwarded-For` counts only as far as `--trust-proxy` allows. */
export function addressOf({ incoming }: RouteRequest): string {
  return (incoming as Request).ip ?? '';
}

/** Builds the object that a route's `handle` receives. */
export function toRouteRequest(
  incoming: Request,
  parts: { actor: Actor; query: Query; body: unknown; limits: Limits },
): RouteRequest {
  const { query, body, limits } = parts;
  const ifMatch = incoming.headers['if-match'];
  return {
    ...parts,
    incoming,
    replyHeaders: {},
    changeset: ifMatch === '*' ? undefined : ifMatch?.replace(/^(?:W\/)?"(.*)"$/, '$1'),
    object: () => expectObject(body, 'The body'),
    page: (defaultLimit) => readPage(query, limits, defaultLimit),
    param(name) {
      const value = incoming.params[name] ?? query[name];
      if (value) return String(value);
      throw new DragomanError('invalid', `The "${name}" parameter is required`);
    },
  };
}

/** Parses `limit`, `skip` and `sort`. `limit=-1` asks for the largest page that the limits allow. */
function readPage(query: Query, limits: Limits, defaultLimit = DEFAULT_PAGE_ROWS): Page {
  const limit =
    query.limit === '-1' ? limits.pageRows : (readCount(query, 'limit') ?? Math.min(defaultLimit, limits.pageRows));
  checkLimit(limits, 'pageRows', limit);
  const sort = readSort(query, limits);
  return { limit, skip: readCount(query, 'skip') ?? 0, ...(sort && { sort }) };
}

function readCount(query: Query, name: string): number | undefined {
  const text = query[name];
  if (text === undefined) return undefined;
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new DragomanError('invalid', `"${name}" must be a whole number, not "${text}"`);
}

/** Reads both `sort={"title":-1}` and `sort[title]=-1`. */
function readSort(query: Query, limits: Limits): Sort | undefined {
  const given = query.sort === undefined ? {} : parseJson(Buffer.from(query.sort), '"sort"', limits);
  if (!isObject(given)) throw new DragomanError('invalid', '"sort" must be an object such as {"title":-1}');
  const bracketed = Object.entries(query).filter(([key]) => /^sort\[.*\]$/.test(key));
  const entries = [
    ...Object.entries(given),
    ...bracketed.map(([key, direction]) => [key.slice(5, -1), Number(direction)] as const),
  ];
  for (const [path, direction] of entries) {
    const isPath = path.split('.').every((step) => step && !step.startsWith('$') && step !== '__proto__');
    if (isPath && (direction === 1 || direction === -1)) continue;
    throw new DragomanError('invalid', `Cannot sort by "${path}": give a dotted path, with 1 or -1`);
  }
  return entries.length > 0 ? (Object.fromEntries(entries) as Sort) : undefined;
}
