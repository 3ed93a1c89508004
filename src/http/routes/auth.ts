import type { Grant, Sessions } from '../../access/sessions.ts';
import { DragomanError } from '../../base/errors.ts';
import { isObject } from '../../base/json.ts';
import { parseJson } from '../../base/text.ts';
import { parsedBody, readBody } from '../body.ts';
import type { Route, RouteRequest } from '../route.ts';

const MAX_FORM_BYTES = 16_384;

/** OAuth says a form body, the Cloud CMS driver uses the query string, and browsers' apps like JSON. */
async function readFields({ incoming, query, limits }: RouteRequest): Promise<(name: string) => string> {
  let body = parsedBody(incoming);
  if (body === undefined) {
    const bytes = await readBody(incoming, { ...limits, nodeBytes: MAX_FORM_BYTES }, 'nodeBytes');
    const text = bytes.toString();
    body = text.trimStart().startsWith('{')
      ? parseJson(bytes, 'The body')
      : Object.fromEntries(new URLSearchParams(text));
  }
  const fields = { ...query, ...(isObject(body) && body) };
  return (name) => {
    const value = fields[name];
    if (typeof value === 'string') return value;
    throw new DragomanError('invalid', `"${name}" is required`);
  };
}

async function grant(sessions: Sessions, request: RouteRequest): Promise<Grant> {
  // A client is optional, since a browser cannot keep its secret.
  const basic = /^basic +(.*)$/i.exec(request.incoming.headers.authorization ?? '')?.[1];
  const [key = '', secret = ''] = Buffer.from(basic ?? '', 'base64')
    .toString()
    .split(/:(.*)/s);
  if (basic && !(await sessions.isClient(key, secret)))
    throw new DragomanError('unauthorized', 'Wrong client key or secret');
  const field = await readFields(request);
  if (field('grant_type') === 'password') return sessions.signIn(field('username'), field('password'));
  if (field('grant_type') === 'refresh_token') return sessions.refresh(field('refresh_token'));
  throw new DragomanError('invalid', '"grant_type" must be "password" or "refresh_token"');
}

export function authRoutes(sessions: Sessions): Route[] {
  return [
    {
      method: 'POST',
      path: '/oauth/token',
      role: 'anyone',
      raw: true,
      summary: 'Get a token for a password or a refresh token',
      handle: (request) => grant(sessions, request),
    },
    {
      method: 'GET',
      path: '/auth/info',
      role: 'reader',
      summary: 'Who the token stands for',
      handle: ({ actor }) => ({ user: actor, tenant: { platformId: 'default' } }),
    },
  ];
}
