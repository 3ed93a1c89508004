import type { Actor } from '../base/actor.ts';
import { DragomanError } from '../base/errors.ts';
import { checker } from '../base/validation.ts';
import type { Grant } from '../shared/replies/access.ts';
import { scan } from '../store/list.ts';
import type { Store } from '../store/store.ts';
import { type Transaction, transact } from '../store/transaction.ts';
import { digest, hashPassword, PASSWORD_SCHEMA, randomSecret, verifyPassword } from './passwords.ts';
import {
  type ApiTokenRecord,
  actorOf,
  CLIENTS,
  expiredIds,
  TOKENS,
  USERS,
  type UserRecord,
  type UserTokenRecord,
  userId,
} from './records.ts';
import { Throttle } from './throttle.ts';

export type { Grant } from '../shared/replies/access.ts';

type Kind = UserTokenRecord['kind'];

/** The Cloud CMS driver refreshes before every call once less than an hour of its access token is left. */
export const LIFETIME_SECONDS: Record<Kind, number> = { access: 24 * 3600, refresh: 30 * 24 * 3600, code: 15 * 60 };

export const PASSWORD_CHANGE_SCHEMA = {
  type: 'object',
  required: ['currentPassword', 'password'],
  properties: { currentPassword: { type: 'string' }, password: PASSWORD_SCHEMA },
};

const checkChange = checker<{ currentPassword: string; password: string }>('The change', PASSWORD_CHANGE_SCHEMA);

/** Turns passwords into tokens, and tokens into actors. Nothing is cached, so a change holds on every server at once. */
export class Sessions {
  readonly #store: Store;
  readonly #throttle: Throttle;
  readonly #adminDigest: string | undefined;

  constructor(store: Store, adminToken: string | undefined) {
    this.#store = store;
    this.#throttle = new Throttle(store);
    this.#adminDigest = adminToken ? digest(adminToken) : undefined;
  }

  async authenticate(token: string): Promise<Actor | undefined> {
    const id = digest(token);
    if (id === this.#adminDigest) return { name: 'admin', role: 'admin' };
    const record = (await this.#store.get(TOKENS, id))?.data;
    const holder = record?.kind === 'api' ? record : await this.#userOf(record, 'access');
    return holder && actorOf(holder);
  }

  async isClient(key: string, secret: string): Promise<boolean> {
    return (await this.#store.get(CLIENTS, key))?.data.secretDigest === digest(secret);
  }

  async signIn(name: string, password: string, address: string): Promise<Grant> {
    const user = (await this.#verified(name, password, address)) ?? refuse('Wrong user name or password');
    return transact(this.#store, (transaction) => this.#grant(transaction, user));
  }

  /** The refresh token stays the same, because a client may refresh from several calls at once. */
  refresh(token: string): Promise<Grant> {
    return transact(this.#store, async (transaction) => {
      const user = await this.#userOf(await transaction.get(TOKENS, digest(token)), 'refresh');
      return this.#grant(transaction, user ?? refuse('The refresh token is unknown or has expired'), token);
    });
  }

  /** A code that signs in the admin who has been there longest, once. */
  async issueCode(): Promise<string> {
    const [admin] = await this.#store.query(USERS, { filter: { role: 'admin' }, sort: { createdAt: 1 }, limit: 1 });
    if (!admin) throw new DragomanError('not-found', 'There is no admin; run "dragoman user reset-admin"');
    return transact(this.#store, async (transaction) => issue(transaction, 'code', admin.data));
  }

  redeemCode(code: string): Promise<Grant> {
    return transact(this.#store, async (transaction) => {
      const user = await this.#userOf(await transaction.get(TOKENS, digest(code)), 'code');
      transaction.delete(TOKENS, digest(code));
      return this.#grant(transaction, user ?? refuse('The sign-in link is unknown, used or expired'));
    });
  }

  /** Ends the session of an access token: its refresh token, and every access token that came from that. */
  async signOut(token: string): Promise<void> {
    const { session } = await this.#sessionOf(token);
    // First on its own, so that no refresh can add a token that the search misses.
    await transact(this.#store, async (transaction) => transaction.delete(TOKENS, session));
    await transact(this.#store, async (transaction) => {
      for await (const { id } of scan(this.#store, TOKENS, { session })) transaction.delete(TOKENS, id);
    });
  }

  /** Ends all sessions of the token's user, and starts a new one. */
  async changePassword(token: string, body: unknown, address: string): Promise<Grant> {
    const { user: id } = await this.#sessionOf(token);
    const { currentPassword, password } = checkChange(body);
    const verified = await this.#verified(id, currentPassword, address);
    const hash = verified && (await hashPassword(password));
    return transact(this.#store, async (transaction) => {
      const before = await transaction.get(USERS, id);
      if (!hash || before?.password.salt !== verified.password.salt)
        throw new DragomanError('invalid', 'The current password is wrong');
      const user = { ...before, password: hash };
      transaction.put(USERS, id, user);
      return this.#grant(transaction, user);
    });
  }

  async #verified(name: string, password: string, address: string): Promise<UserRecord | undefined> {
    const user = (await this.#store.get(USERS, userId(name)))?.data;
    // With the salt in it, a new password starts with no failures against it.
    const account = `${userId(name)} ${user?.password.salt}`;
    const isRight = await this.#throttle.attempt({ account, address }, () => verifyPassword(password, user?.password));
    return isRight ? user : undefined;
  }

  async #userOf(record: ApiTokenRecord | UserTokenRecord | undefined, kind: Kind): Promise<UserRecord | undefined> {
    if (record?.kind !== kind || record.expiresAt <= Date.now()) return undefined;
    const user = (await this.#store.get(USERS, record.user))?.data;
    return user?.password.salt === record.salt ? user : undefined;
  }

  async #sessionOf(token: string): Promise<{ user: string; session: string }> {
    const record = (await this.#store.get(TOKENS, digest(token)))?.data;
    if (record?.kind === 'access' && record.session) return { user: record.user, session: record.session };
    throw new DragomanError('invalid', 'This is for a user who has signed in, not for an API token');
  }

  async #grant(transaction: Transaction, user: UserRecord, refreshToken?: string): Promise<Grant> {
    for (const id of await expiredIds(this.#store, TOKENS)) transaction.delete(TOKENS, id);
    const refresh_token = refreshToken ?? issue(transaction, 'refresh', user);
    const access_token = issue(transaction, 'access', user, digest(refresh_token));
    return { access_token, token_type: 'bearer', refresh_token, expires_in: LIFETIME_SECONDS.access, scope: 'api' };
  }
}

function issue(transaction: Transaction, kind: Kind, { name, password }: UserRecord, session?: string): string {
  const token = randomSecret();
  const expiresAt = Date.now() + LIFETIME_SECONDS[kind] * 1000;
  transaction.put(TOKENS, digest(token), { kind, user: userId(name), salt: password.salt, expiresAt, session });
  return token;
}

function refuse(message: string): never {
  throw new DragomanError('unauthorized', message);
}
