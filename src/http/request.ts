import type { Request } from 'express';
import type { Actor } from '../base/actor.ts';
import { expectObject } from '../base/check-json.ts';
import { DragomanError } from '../base/errors.ts';
import type { Limits } from '../base/limits.ts';
import { readPage } from './page.ts';
import type { RouteRequest } from './route.ts';

export function queryOf({ url }: Request): RouteRequest['query'] {
  const start = url.indexOf('?');
  return start < 0 ? {} : Object.fromEntries(new URLSearchParams(url.slice(start)));
}

/** The query's token wins: when the Cloud CMS driver retries after a refresh, its header still has the old one. */
export function tokenOf({ incoming, query }: Pick<RouteRequest, 'incoming' | 'query'>): string {
  const token = query.access_token ?? /^bearer +(\S.*)$/i.exec(incoming.headers.authorization ?? '')?.[1];
  if (token) return token;
  throw new DragomanError('unauthorized', 'Send a token as "Authorization: Bearer …"');
}

/** The client's address, as far as trusted proxies tell it. */
export function addressOf({ incoming }: RouteRequest): string {
  return (incoming as Request).ip ?? '';
}

export function toRouteRequest(
  incoming: Request,
  parts: { actor: Actor; query: RouteRequest['query']; body: unknown; limits: Limits },
): RouteRequest {
  const { query, body, limits } = parts;
  const ifMatch = incoming.headers['if-match'];
  return {
    ...parts,
    incoming,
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
