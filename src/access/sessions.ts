import type { Actor } from '../base/actor.ts';
import { DragomanError } from '../base/errors.ts';
import type { Store } from '../store/store.ts';
import { type Transaction, transact } from '../store/transaction.ts';
import { digest, randomSecret, verifyPassword } from './passwords.ts';
import { CLIENTS, TOKENS, USERS } from './records.ts';

/** The Cloud CMS driver refreshes before every call once less than an hour is left. */
const ACCESS_SECONDS = 24 * 3600;
const REFRESH_SECONDS = 30 * 24 * 3600;
const PRUNE_PAGE = 20;

export type Grant = {
  access_token: string;
  token_type: 'bearer';
  refresh_token: string;
  expires_in: number;
  scope: 'api';
};

/** Turns passwords into tokens, and tokens into actors. */
export class Sessions {
  readonly #store: Store;
  readonly #adminDigest: string | undefined;

  constructor(store: Store, adminToken: string | undefined) {
    this.#store = store;
    this.#adminDigest = adminToken ? digest(adminToken) : undefined;
  }

  async authenticate(token: string): Promise<Actor | undefined> {
    const id = digest(token);
    if (id === this.#adminDigest) return { name: 'admin', role: 'admin' };
    const record = (await this.#store.get(TOKENS, id))?.data;
    const isLive = record?.kind === 'access' && record.expiresAt > Date.now();
    const holder =
      record?.kind === 'api' ? record : isLive ? (await this.#store.get(USERS, record.user))?.data : undefined;
    return holder && { name: holder.name, role: holder.role, locales: holder.locales };
  }

  async isClient(key: string, secret: string): Promise<boolean> {
    return (await this.#store.get(CLIENTS, key))?.data.secretDigest === digest(secret);
  }

  async signIn(name: string, password: string): Promise<Grant> {
    const user = (await this.#store.get(USERS, name))?.data;
    if (!(await verifyPassword(password, user?.password)))
      throw new DragomanError('unauthorized', 'Wrong user name or password');
    return transact(this.#store, (transaction) => this.#grant(transaction, name));
  }

  /** The refresh token stays the same, because a client may refresh from several calls at once. */
  refresh(token: string): Promise<Grant> {
    return transact(this.#store, async (transaction) => {
      const record = await transaction.get(TOKENS, digest(token));
      if (record?.kind === 'refresh' && record.expiresAt > Date.now() && (await transaction.get(USERS, record.user))) {
        return this.#grant(transaction, record.user, token);
      }
      throw new DragomanError('unauthorized', 'The refresh token is unknown or has expired');
    });
  }

  async #grant(transaction: Transaction, user: string, refreshToken?: string): Promise<Grant> {
    const expired = await this.#store.query(TOKENS, { filter: { expiresAt: { $lt: Date.now() } }, limit: PRUNE_PAGE });
    for (const { id } of expired) transaction.delete(TOKENS, id);
    const issue = (kind: 'access' | 'refresh', seconds: number): string => {
      const token = randomSecret();
      transaction.put(TOKENS, digest(token), { kind, user, expiresAt: Date.now() + seconds * 1000 });
      return token;
    };
    return {
      access_token: issue('access', ACCESS_SECONDS),
      token_type: 'bearer',
      refresh_token: refreshToken ?? issue('refresh', REFRESH_SECONDS),
      expires_in: ACCESS_SECONDS,
      scope: 'api',
    };
  }
}
