/** Each role may do all that the ones before it may. */
export const ROLES = ['reader', 'translator', 'editor', 'admin'] as const;
export type Role = (typeof ROLES)[number];

/** Who is acting. `locales` confines a translator to those locales, and `projects` anyone to those projects' ids. */
export type Actor = { name: string; role: Role; locales?: string[]; projects?: string[] };

/** A person who signs in. Times are in epoch milliseconds. Only one who has no password yet has `invitedUntil`. */
export type User = Actor & { createdAt: number; invitedUntil?: number };

/** The code with which the user `name` can set their password, once. It is shown only in this reply. */
export type Invitation = { name: string; code: string; expiresAt: number };

/** A program's credential, without its secret. It has a role of its own, and belongs to no user. */
export type ApiToken = Actor & { _doc: string; createdAt: number };

/** The reply to creating an API token, which is the only one that holds the secret. */
export type NewApiToken = ApiToken & { token: string };

/** The OAuth 2 token response of a sign-in. `expires_in` is the access token's lifetime in seconds. */
export type Grant = {
  access_token: string;
  token_type: 'bearer';
  refresh_token: string;
  expires_in: number;
  scope: 'api';
};
