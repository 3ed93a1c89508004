import type { Actor } from '../base/actor.ts';
import type { Collection, Store } from '../store/store.ts';
import type { PasswordHash } from './passwords.ts';

const PRUNE_PAGE = 20;

export type UserRecord = Actor & { password: PasswordHash; createdAt: number };

/** It has a role of its own, and belongs to no user. */
export type ApiTokenRecord = Actor & { kind: 'api'; _doc: string; createdAt: number };

/** It acts as its user is now, for as long as the user has the password whose `salt` it names. */
export type UserTokenRecord = {
  kind: 'access' | 'refresh' | 'code';
  user: string;
  salt: string;
  expiresAt: number;
  /** Of an access token, the id of its refresh token. */
  session?: string;
};

/** By `userId`. */
export const USERS: Collection<UserRecord> = { name: 'users' };

/** By the digest of the token. */
export const TOKENS: Collection<ApiTokenRecord | UserTokenRecord> = {
  name: 'tokens',
  indexes: [['expiresAt'], ['session'], ['_doc']],
};

/** OAuth clients, by key. */
export const CLIENTS: Collection<{ secretDigest: string }> = { name: 'clients' };

export const SIGN_INS: Collection<{ failures: number; expiresAt: number }> = {
  name: 'sign-ins',
  indexes: [['expiresAt']],
};

export const ACCESS_COLLECTIONS = [USERS, TOKENS, CLIENTS, SIGN_INS];

/** Letter case does not tell users apart. */
export function userId(name: string): string {
  return name.normalize('NFKC').toLowerCase();
}

export function actorOf({ name, role, locales }: Actor): Actor {
  return locales ? { name, role, locales } : { name, role };
}

/** Whoever adds a record that expires removes a few that have, so that they never pile up. */
export async function expiredIds(store: Store, collection: Collection<unknown>): Promise<string[]> {
  const expired = await store.query(collection, { filter: { expiresAt: { $lt: Date.now() } }, limit: PRUNE_PAGE });
  return expired.map(({ id }) => id);
}
