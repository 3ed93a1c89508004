import type { Actor } from '../base/actor.ts';
import type { Collection, Store } from '../store/store.ts';
import type { PasswordHash } from './passwords.ts';

const MAX_PRUNED_AT_ONCE = 20;

export type UserRecord = Actor & {
  password: PasswordHash;
  createdAt: number;
  /** The newest invitation: the digest of its code, and the salt that the user's password had when it was issued. */
  invitation?: { digest: string; salt: string; expiresAt: number; isFirst: boolean };
};

/** An API token has its own name and role, and belongs to no user. */
export type ApiTokenRecord = Actor & { kind: 'api'; _doc: string; createdAt: number };

/**
 * A token from signing in, which has its user's current rights. It stores the salt of the user's password, so changing
 * the password invalidates it. A `code` is the single-use token of a sign-in link. Signing out replaces the refresh
 * token with an `ended` record, which also revokes the sealed tokens of that session (see `Sessions`).
 */
export type UserTokenRecord = {
  kind: 'access' | 'refresh' | 'code' | 'ended';
  user: string;
  salt: string;
  expiresAt: number;
  /** For an access token: the record id of the refresh token that it came with. */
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

/** For `Throttle`: counters of failed sign-ins, and the addresses from which each account has signed in. */
export const SIGN_INS: Collection<{ failures: number; expiresAt: number }> = {
  name: 'sign-ins',
  indexes: [['expiresAt']],
};

export const ACCESS_COLLECTIONS = [USERS, TOKENS, CLIENTS, SIGN_INS];

/** The record id of a user. Names that differ only in letter case or Unicode form are the same user. */
export function userId(name: string): string {
  return name.normalize('NFKC').toLowerCase();
}

/** Copies only the name and rights out of a record, leaving its secrets behind. */
export function actorOf({ name, role, locales, projects }: Actor): Actor {
  return { name, role, ...(locales && { locales }), ...(projects && { projects }) };
}

/** The ids of a few expired records. Code that adds expiring records deletes these, so no clean-up job is needed. */
export async function expiredIds(store: Store, collection: Collection<unknown>): Promise<string[]> {
  const expired = await store.query(collection, {
    filter: { expiresAt: { $lt: Date.now() } },
    limit: MAX_PRUNED_AT_ONCE,
  });
  return expired.map(({ id }) => id);
}
