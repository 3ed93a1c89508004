import { type ApiTokens, TOKEN_SCHEMA } from '../../access/api-tokens.ts';
import { INVITED_USER_SCHEMA, NEW_USER_SCHEMA, USER_SCHEMA, type Users } from '../../access/users.ts';
import type { Route } from '../route.ts';
import { listSchema, UNSORTED_PAGE } from '../schemas.ts';

const TOKEN = {
  type: 'object',
  properties: {
    _doc: { type: 'string' },
    ...TOKEN_SCHEMA.properties,
    createdAt: { type: 'integer' },
    token: { type: 'string', description: 'Only in the reply to its creation' },
  },
};

const INVITATION = {
  type: 'object',
  properties: { name: { type: 'string' }, code: { type: 'string' }, expiresAt: { type: 'integer' } },
};

export function userRoutes(users: Users): Route[] {
  return [
    {
      method: 'GET',
      path: '/users',
      role: 'admin',
      summary: 'List the users',
      query: UNSORTED_PAGE,
      reply: listSchema(USER_SCHEMA),
      handle: ({ page }) => users.list(page()),
    },
    {
      method: 'POST',
      path: '/users',
      role: 'admin',
      summary: 'Create a user',
      body: NEW_USER_SCHEMA,
      reply: USER_SCHEMA,
      handle: ({ body }) => users.create(body),
    },
    {
      method: 'POST',
      path: '/invitations',
      role: 'admin',
      summary: 'Create a user who sets their own password, with a code that is shown only this once',
      body: INVITED_USER_SCHEMA,
      reply: INVITATION,
      handle: ({ body }) => users.invite(body),
    },
    {
      method: 'POST',
      path: '/users/:user/invitation',
      role: 'admin',
      summary: 'Give a user a new code to set their password with, in place of any earlier one',
      reply: INVITATION,
      handle: ({ param }) => users.inviteAgain(param('user')),
    },
    {
      method: 'GET',
      path: '/users/:user',
      role: 'admin',
      summary: 'Read a user',
      reply: USER_SCHEMA,
      handle: ({ param }) => users.read(param('user')),
    },
    {
      method: 'PUT',
      path: '/users/:user',
      role: 'admin',
      summary: "Change a user's role, locales, projects or password; what is left out stays",
      body: USER_SCHEMA,
      reply: USER_SCHEMA,
      handle: ({ param, body }) => users.update(param('user'), body),
    },
    {
      method: 'DELETE',
      path: '/users/:user',
      role: 'admin',
      summary: 'Delete a user, which ends their sessions',
      handle: ({ param }) => users.delete(param('user')),
    },
  ];
}

export function tokenRoutes(tokens: ApiTokens): Route[] {
  return [
    {
      method: 'GET',
      path: '/tokens',
      role: 'admin',
      summary: 'List the API tokens',
      query: UNSORTED_PAGE,
      reply: listSchema(TOKEN),
      handle: ({ page }) => tokens.list(page()),
    },
    {
      method: 'POST',
      path: '/tokens',
      role: 'admin',
      summary: 'Create an API token, which is shown only this once',
      body: TOKEN_SCHEMA,
      reply: TOKEN,
      handle: ({ body }) => tokens.create(body),
    },
    {
      method: 'DELETE',
      path: '/tokens/:id',
      role: 'admin',
      summary: 'Revoke an API token by its _doc',
      handle: ({ param }) => tokens.revoke(param('id')),
    },
  ];
}
