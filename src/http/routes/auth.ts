import { PASSWORD_CHANGE_SCHEMA, type Sessions } from '../../access/sessions.ts';
import { DragomanError } from '../../base/errors.ts';
import { parseJson } from '../../base/text.ts';
import { isObject } from '../../shared/json.ts';
import type { Grant } from '../../shared/replies/access.ts';
import { parsedBody, readBody } from '../body.ts';
import { addressOf, tokenOf } from '../request.ts';
import type { Route, RouteRequest } from '../route.ts';
import { TEXT } from '../schemas.ts';

const MAX_FORM_BYTES = 16_384;

const GRANT_REQUEST = {
  type: 'object',
  description: 'Also accepted as a form, and in the query string',
  required: ['grant_type'],
  properties: {
    grant_type: { enum: ['password', 'refresh_token', 'one_time_code', 'invitation'] },
    username: TEXT,
    password: TEXT,
    refresh_token: TEXT,
    code: TEXT,
  },
};
const GRANT_REPLY = {
  type: 'object',
  properties: {
    access_token: TEXT,
    token_type: TEXT,
    refresh_token: TEXT,
    expires_in: { type: 'integer' },
    scope: TEXT,
  },
};

/**
 * Returns a getter for the required fields of a token request. They may come as a form (OAuth's way), in the query
 * string (the Cloud CMS driver's) or as JSON.
 */
async function readFields({ incoming, query, limits }: RouteRequest): Promise<(name: string) => string> {
  let body = parsedBody(incoming);
  if (body === undefined) {
    const bytes = await readBody(incoming, { ...limits, nodeBytes: MAX_FORM_BYTES }, 'nodeBytes');
    const text = bytes.toString();
    body = text.trimStart().startsWith('{')
      ? parseJson(bytes, 'The body', limits)
      : Object.fromEntries(new URLSearchParams(text));
  }
  const fields = { ...query, ...(isObject(body) && body) };
  return (name) => {
    const value = fields[name];
    if (typeof value === 'string') return value;
    throw new DragomanError('invalid', `"${name}" is required`);
  };
}

/** OAuth's token endpoint: exchanges a password, refresh token or one-time code for an access token. */
async function grant(sessions: Sessions, request: RouteRequest): Promise<Grant> {
  // Client credentials are optional, because a browser app cannot keep a secret. If they are sent, they must be right.
  const basic = /^basic +(.*)$/i.exec(request.incoming.headers.authorization ?? '')?.[1];
  const [key = '', secret = ''] = Buffer.from(basic ?? '', 'base64')
    .toString()
    .split(/:(.*)/s);
  if (basic && !(await sessions.isClient(key, secret)))
    throw new DragomanError('unauthorized', 'Wrong client key or secret');
  const field = await readFields(request);
  const type = field('grant_type');
  if (type === 'password') return sessions.signIn(field('username'), field('password'), addressOf(request));
  if (type === 'refresh_token') return sessions.refresh(field('refresh_token'));
  if (type === 'one_time_code') return sessions.redeemCode(field('code'));
  if (type === 'invitation') return sessions.acceptInvitation(field('username'), field('code'), field('password'));
  throw new DragomanError(
    'invalid',
    '"grant_type" must be "password", "refresh_token", "one_time_code" or "invitation"',
  );
}

export function authRoutes(sessions: Sessions): Route[] {
  return [
    {
      method: 'POST',
      path: '/oauth/token',
      role: 'anyone',
      raw: true,
      summary: 'Get a token for a password, a refresh token, or the code of a sign-in link or an invitation',
      body: GRANT_REQUEST,
      reply: GRANT_REPLY,
      handle: (request) => grant(sessions, request),
    },
    {
      method: 'GET',
      path: '/auth/info',
      role: 'reader',
      allowsConfined: true,
      summary: 'Who the token stands for',
      handle: ({ actor }) => ({ user: actor, tenant: { platformId: 'default' } }),
    },
    {
      method: 'POST',
      path: '/auth/expire',
      role: 'reader',
      allowsConfined: true,
      summary: 'Sign out, which ends the refresh token too',
      handle: (request) => sessions.signOut(tokenOf(request)),
    },
    {
      method: 'POST',
      path: '/auth/password',
      role: 'reader',
      allowsConfined: true,
      summary: 'Change your own password, which ends your sessions and starts a new one',
      body: PASSWORD_CHANGE_SCHEMA,
      reply: GRANT_REPLY,
      handle: (request) => sessions.changePassword(tokenOf(request), request.body, addressOf(request)),
    },
  ];
}
