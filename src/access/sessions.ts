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

type TokenKind = UserTokenRecord['kind'];

/** Access tokens must last well over an hour: with less left, the Cloud CMS driver refreshes before every call. */
export const LIFETIME_SECONDS: Record<TokenKind, number> = {
  access: 24 * 3600,
  refresh: 30 * 24 * 3600,
  code: 15 * 60,
};

export const PASSWORD_CHANGE_SCHEMA = {
  type: 'object',
  required: ['currentPassword', 'password'],
  properties: { currentPassword: { type: 'string' }, password: PASSWORD_SCHEMA },
};

const checkChange = checker<{ currentPassword: string; password: string }>('The change', PASSWORD_CHANGE_SCHEMA);

/** Signs users in and authenticates tokens. Nothing is cached here, so a revocation applies on every server at once. */
export class Sessions {
  readonly #store: Store;
  readonly #throttle: Throttle;
  readonly #adminDigest: string | undefined;

  constructor(store: Store, adminToken: string | undefined) {
    this.#store = store;
    this.#throttle = new Throttle(store);
    this.#adminDigest = adminToken ? digest(adminToken) : undefined;
  }

  /** The actor behind an access token, an API token or the configured admin token; `undefined` if it is not valid. */
  async authenticate(token: string): Promise<Actor | undefined> {
    const id = digest(token);
    if (id === this.#adminDigest) return { name: 'admin', role: 'admin' };
    const record = (await this.#store.get(TOKENS, id))?.data;
    const principal = record?.kind === 'api' ? record : await this.#userOf(record, 'access');
    return principal && actorOf(principal);
  }

  /** Whether these are the key and secret of an OAuth client. */
  async isClient(key: string, secret: string): Promise<boolean> {
    return (await this.#store.get(CLIENTS, key))?.data.secretDigest === digest(secret);
  }

  async signIn(name: string, password: string, address: string): Promise<Grant> {
    const user = (await this.#verifyUser(name, password, address)) ?? refuse('Wrong user name or password');
    return transact(this.#store, (transaction) => this.#grant(transaction, user));
  }

  /**
   * Issues a new access token. The refresh token is not rotated, as a client may refresh from several calls at once.
   */
  refresh(token: string): Promise<Grant> {
    return transact(this.#store, async (transaction) => {
      const user = await this.#userOf(await transaction.get(TOKENS, digest(token)), 'refresh');
      return this.#grant(transaction, user ?? refuse('The refresh token is unknown or has expired'), token);
    });
  }

  /** Issues a single-use code that signs in as the oldest admin. `redeemCode` exchanges it for tokens. */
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
    // The refresh token goes first, in its own commit, so that no refresh can add an access token behind the scan.
    await transact(this.#store, async (transaction) => transaction.delete(TOKENS, session));
    await transact(this.#store, async (transaction) => {
      for await (const { id } of scan(this.#store, TOKENS, { session })) transaction.delete(TOKENS, id);
    });
  }

  /** Ends all sessions of the token's user, and starts a new one. */
  async changePassword(token: string, body: unknown, address: string): Promise<Grant> {
    const { user: id } = await this.#sessionOf(token);
    const { currentPassword, password } = checkChange(body);
    const verified = await this.#verifyUser(id, currentPassword, address);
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

  /** The user, if the password is correct. Throws `TooManyFailures` after too many wrong ones. */
  async #verifyUser(name: string, password: string, address: string): Promise<UserRecord | undefined> {
    const user = (await this.#store.get(USERS, userId(name)))?.data;
    // The salt is part of the key, so that changing the password resets the account's failure count.
    const account = `${userId(name)} ${user?.password.salt}`;
    const isCorrect = await this.#throttle.attempt({ account, address }, () =>
      verifyPassword(password, user?.password),
    );
    return isCorrect ? user : undefined;
  }

  /** The token's user, if the token is of this kind, has not expired, and was issued under the current password. */
  async #userOf(
    record: ApiTokenRecord | UserTokenRecord | undefined,
    kind: TokenKind,
  ): Promise<UserRecord | undefined> {
    if (record?.kind !== kind || record.expiresAt <= Date.now()) return undefined;
    const user = (await this.#store.get(USERS, record.user))?.data;
    return user?.password.salt === record.salt ? user : undefined;
  }

  async #sessionOf(token: string): Promise<{ user: string; session: string }> {
    const record = (await this.#store.get(TOKENS, digest(token)))?.data;
    if (record?.kind === 'access' && record.session) return { user: record.user, session: record.session };
    throw new DragomanError('invalid', 'This is for a user who has signed in, not for an API token');
  }

  /** Stages an access token, and a refresh token unless one is given. Also deletes a few expired tokens. */
  async #grant(transaction: Transaction, user: UserRecord, refreshToken?: string): Promise<Grant> {
    for (const id of await expiredIds(this.#store, TOKENS)) transaction.delete(TOKENS, id);
    const refresh_token = refreshToken ?? issue(transaction, 'refresh', user);
    const access_token = issue(transaction, 'access', user, digest(refresh_token));
    return { access_token, token_type: 'bearer', refresh_token, expires_in: LIFETIME_SECONDS.access, scope: 'api' };
  }
}

function issue(transaction: Transaction, kind: TokenKind, { name, password }: UserRecord, session?: string): string {
  const token = randomSecret();
  const expiresAt = Date.now() + LIFETIME_SECONDS[kind] * 1000;
  transaction.put(TOKENS, digest(token), { kind, user: userId(name), salt: password.salt, expiresAt, session });
  return token;
}

function refuse(message: string): never {
  throw new DragomanError('unauthorized', message);
}
