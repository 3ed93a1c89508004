import type { Actor } from '../base/actor.ts';
import type { Collection } from '../store/store.ts';
import type { PasswordHash } from './passwords.ts';

export type UserRecord = Actor & { password: PasswordHash };

/** Stored under the digest of the token. A session's tokens act as their user is now; an API token has its own role. */
export type TokenRecord =
  | { kind: 'access' | 'refresh'; user: string; expiresAt: number }
  | (Actor & { kind: 'api'; _doc: string; createdAt: number });

export const USERS: Collection<UserRecord> = { name: 'users' };
export const TOKENS: Collection<TokenRecord> = { name: 'tokens', indexes: [['expiresAt'], ['user'], ['_doc']] };

/** OAuth clients, by key. */
export const CLIENTS: Collection<{ secretDigest: string }> = { name: 'clients' };
