import type { Actor } from '../base/actor.ts';
import { DragomanError, hasCode } from '../base/errors.ts';
import { checker } from '../base/validation.ts';
import type { JsonObject } from '../shared/json.ts';
import type { Grant } from '../shared/replies/access.ts';
import { scan } from '../store/list.ts';
import type { Store } from '../store/store.ts';
import { type Transaction, transact } from '../store/transaction.ts';
import { isInvitedWith } from './invitations.ts';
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
import { isServerAdmin } from './rights.ts';
import { Throttle } from './throttle.ts';

type TokenKind = Exclude<UserTokenRecord['kind'], 'ended'>;

/** Encrypts under the server's secret key, as `Vault` does. */
type Sealer = {
  seal(value: JsonObject, owner: string): Promise<string>;
  open(sealed: string, owner: string): Promise<JsonObject | undefined>;
};

/**
 * The prefix of a sealed token. Such a token is issued when the store cannot be written, as on a full disk, so that
 * people can still sign in. It contains its own record, encrypted.
 */
const SEALED = 'sealed.';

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

const checkPassword = checker<{ password: string }>('The request', {
  type: 'object',
  properties: { password: PASSWORD_SCHEMA },
});
const checkChange = checker<{ currentPassword: string; password: string }>('The change', PASSWORD_CHANGE_SCHEMA);

/** Signs users in and authenticates tokens. Nothing is cached here, so a revocation applies on every server at once. */
export class Sessions {
  readonly #store: Store;
  readonly #sealer: Sealer;
  readonly #throttle: Throttle;
  readonly #adminDigest: string | undefined;

  constructor(store: Store, sealer: Sealer, adminToken: string | undefined) {
    this.#sealer = sealer;
    this.#store = store;
    this.#throttle = new Throttle(store);
    this.#adminDigest = adminToken ? digest(adminToken) : undefined;
  }

  /** The actor behind an access token, an API token or the configured admin token; `undefined` if it is not valid. */
  async authenticate(token: string): Promise<Actor | undefined> {
    const id = digest(token);
    if (id === this.#adminDigest) return { name: 'admin', role: 'admin' };
    const record = (await this.#store.get(TOKENS, id))?.data ?? (await this.#unseal(token));
    const principal = record?.kind === 'api' ? record : await this.#userOf(record, 'access');
    return principal && actorOf(principal);
  }

  /** Whether these are the key and secret of an OAuth client. */
  async isClient(key: string, secret: string): Promise<boolean> {
    return (await this.#store.get(CLIENTS, key))?.data.secretDigest === digest(secret);
  }

  async signIn(name: string, password: string, address: string): Promise<Grant> {
    const user = (await this.#verifyUser(name, password, address)) ?? refuse('Wrong user name or password');
    return this.#grantEvenIfFull(async () => user);
  }

  /**
   * Issues a new access token. The refresh token is not rotated, as a client may refresh from several calls at once.
   */
  refresh(token: string): Promise<Grant> {
    return this.#grantEvenIfFull(async (transaction) => {
      const record = (await transaction.get(TOKENS, digest(token))) ?? (await this.#unseal(token));
      return (await this.#userOf(record, 'refresh')) ?? refuse('The refresh token is unknown or has expired');
    }, token);
  }

  /** Issues a single-use code that signs in as the oldest admin. `redeemCode` exchanges it for tokens. */
  async issueCode(): Promise<string> {
    const admins = await this.#store.query(USERS, { filter: { role: 'admin' }, sort: { createdAt: 1 } });
    const admin = admins.find(({ data }) => isServerAdmin(data));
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

  /** Sets the password of an invited user, which ends the invitation and their sessions, and signs them in. */
  async acceptInvitation(name: string, code: string, password: string): Promise<Grant> {
    const invited = (user: UserRecord | undefined): UserRecord =>
      user && isInvitedWith(user, code) ? user : refuse('The invitation is unknown, used or expired');
    // Hashing is slow, so a wrong code is refused before it.
    invited((await this.#store.get(USERS, userId(name)))?.data);
    const hash = await hashPassword(checkPassword({ password }).password);
    return transact(this.#store, async (transaction) => {
      const { invitation: _, ...before } = invited(await transaction.get(USERS, userId(name)));
      const user = { ...before, password: hash };
      transaction.put(USERS, userId(name), user);
      return this.#grant(transaction, user);
    });
  }

  /** Ends the session of an access token: its refresh token, and every access token that came from that. */
  async signOut(token: string): Promise<void> {
    const { user, session } = await this.#sessionOf(token);
    const expiresAt = Date.now() + (LIFETIME_SECONDS.refresh + LIFETIME_SECONDS.access) * 1000;
    const ended: UserTokenRecord = { kind: 'ended', user, salt: '', expiresAt };
    // The refresh token goes first, in its own commit, so that no refresh can add an access token behind the scan.
    await transact(this.#store, async (transaction) => transaction.put(TOKENS, session, ended));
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
    const record = (await this.#store.get(TOKENS, digest(token)))?.data ?? (await this.#unseal(token));
    if (record?.kind === 'access' && record.session) return { user: record.user, session: record.session };
    throw new DragomanError('invalid', 'This is for a user who has signed in, not for an API token');
  }

  /** The record in a sealed token. Undefined for any other token, and once its session has ended. */
  async #unseal(token: string): Promise<UserTokenRecord | undefined> {
    if (!token.startsWith(SEALED)) return undefined;
    const sealed = Buffer.from(token.slice(SEALED.length), 'base64url');
    // Several base64 strings decode to the same bytes. Signing out revokes a session by the digest of one string, so
    // the others must be refused.
    if (SEALED + sealed.toString('base64url') !== token) return undefined;
    const record = (await this.#sealer.open(sealed.toString('base64'), SEALED)) as UserTokenRecord | undefined;
    const session = record?.session && (await this.#store.get(TOKENS, record.session));
    return session && session.data.kind === 'ended' ? undefined : record;
  }

  /** Grants tokens to the user that `find` gives. If the store cannot be written, as on a full disk, they are sealed. */
  async #grantEvenIfFull(
    find: (transaction: Transaction) => Promise<UserRecord>,
    refreshToken?: string,
  ): Promise<Grant> {
    let found: UserRecord | undefined;
    try {
      return await transact(this.#store, async (transaction) => {
        // `transact` may run this again, and a user found by an earlier attempt must not outlive a failed look-up.
        found = undefined;
        found = await find(transaction);
        return this.#grant(transaction, found, refreshToken);
      });
    } catch (error) {
      if (!found || !hasCode(error, 'unavailable')) throw error;
      const seal = async (record: UserTokenRecord): Promise<string> =>
        SEALED + Buffer.from(await this.#sealer.seal(record, SEALED), 'base64').toString('base64url');
      const refresh = refreshToken ?? (await seal(recordOf('refresh', found)));
      return grantOf(await seal(recordOf('access', found, digest(refresh))), refresh);
    }
  }

  /** Stages an access token, and a refresh token unless one is given. Also deletes a few expired tokens. */
  async #grant(transaction: Transaction, user: UserRecord, refreshToken?: string): Promise<Grant> {
    for (const id of await expiredIds(this.#store, TOKENS)) transaction.delete(TOKENS, id);
    const refresh = refreshToken ?? issue(transaction, 'refresh', user);
    return grantOf(issue(transaction, 'access', user, digest(refresh)), refresh);
  }
}

function issue(transaction: Transaction, kind: TokenKind, user: UserRecord, session?: string): string {
  const token = randomSecret();
  transaction.put(TOKENS, digest(token), recordOf(kind, user, session));
  return token;
}

function recordOf(kind: TokenKind, { name, password }: UserRecord, session?: string): UserTokenRecord {
  const expiresAt = Date.now() + LIFETIME_SECONDS[kind] * 1000;
  return { kind, user: userId(name), salt: password.salt, expiresAt, session };
}

function grantOf(access_token: string, refresh_token: string): Grant {
  return { access_token, token_type: 'bearer', refresh_token, expires_in: LIFETIME_SECONDS.access, scope: 'api' };
}

function refuse(message: string): never {
  throw new DragomanError('unauthorized', message);
}
