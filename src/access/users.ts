import type { Actor } from '../base/actor.ts';
import { DragomanError } from '../base/errors.ts';
import { checker } from '../base/validation.ts';
import type { Invitation, User } from '../shared/replies/access.ts';
import { type List, listRecords, type Page } from '../store/list.ts';
import type { Store } from '../store/store.ts';
import { type Transaction, transact } from '../store/transaction.ts';
import { invitedUntil, withInvitation } from './invitations.ts';
import { hashPassword, PASSWORD_SCHEMA, randomSecret } from './passwords.ts';
import { actorOf, USERS, type UserRecord, userId } from './records.ts';
import { checkName, isServerAdmin, normalizeRights, RIGHTS_SCHEMA } from './rights.ts';

type UserBody = Actor & { password: string };

export const USER_SCHEMA = {
  type: 'object',
  additionalProperties: false,
  properties: {
    name: { type: 'string' },
    ...RIGHTS_SCHEMA,
    password: PASSWORD_SCHEMA,
    createdAt: { type: 'integer', readOnly: true },
    invitedUntil: { type: 'integer', readOnly: true },
  },
};
export const NEW_USER_SCHEMA = { ...USER_SCHEMA, required: ['name', 'role', 'password'] };
export const INVITED_USER_SCHEMA = {
  ...USER_SCHEMA,
  required: ['name', 'role'],
  properties: { name: { type: 'string' }, ...RIGHTS_SCHEMA },
};

const checkInvited = checker<Actor>('The user', INVITED_USER_SCHEMA);
const checkNew = checker<UserBody>('The user', NEW_USER_SCHEMA);
const checkChange = checker<Partial<UserBody>>('The user', USER_SCHEMA);

/** Manages the people who can sign in. The last admin of the server cannot be deleted, demoted or confined. */
export class Users {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  /** In order of name. The page's `sort` is ignored, as sorting by the password hash would leak it. */
  list({ skip, limit }: Page): Promise<List<User>> {
    return listRecords(this.#store, USERS, { filter: {}, skip, limit }, toUser);
  }

  async read(name: string): Promise<User> {
    return toUser((await this.#store.get(USERS, userId(name)))?.data ?? noSuchUser(name));
  }

  async create(body: unknown): Promise<User> {
    return this.#add(await this.#newRecord(checkNew(body)));
  }

  /** Creates a user who cannot sign in until they have set a password with the invitation. */
  async invite(body: unknown): Promise<Invitation> {
    const record = await this.#newRecord({ ...checkInvited(body), password: randomSecret() });
    const { user, ...invitation } = withInvitation(record, true);
    return { name: (await this.#add(user)).name, ...invitation };
  }

  /** Replaces a user's invitation. A password that they have works until they use it. */
  inviteAgain(name: string): Promise<Invitation> {
    return transact(this.#store, async (transaction) => {
      const before = (await transaction.get(USERS, userId(name))) ?? noSuchUser(name);
      const { user, ...invitation } = withInvitation(before, invitedUntil(before) !== undefined);
      transaction.put(USERS, userId(name), user);
      return { name: user.name, ...invitation };
    });
  }

  async #newRecord({ name, password, ...rights }: UserBody): Promise<UserRecord> {
    checkName(name);
    const actor = { name, ...(await normalizeRights(this.#store, rights)) };
    return { ...actor, password: await hashPassword(password), createdAt: Date.now() };
  }

  #add(user: UserRecord): Promise<User> {
    const { name } = user;
    return transact(this.#store, async (transaction) => {
      const existing = await transaction.get(USERS, userId(name));
      if (existing) throw new DragomanError('conflict', `There is already a user "${existing.name}"`);
      transaction.put(USERS, userId(name), user);
      return toUser(user);
    });
  }

  /** Changes only the fields in the body. A new password ends the user's sessions. */
  async update(name: string, body: unknown): Promise<User> {
    const change = checkChange(body);
    if (userId(change.name ?? name) !== userId(name)) throw new DragomanError('invalid', 'A user cannot be renamed');
    const password = change.password === undefined ? undefined : await hashPassword(change.password);
    return transact(this.#store, async (transaction) => {
      const { locales, projects, ...before } = (await transaction.get(USERS, userId(name))) ?? noSuchUser(name);
      const role = change.role ?? before.role;
      const rights = await normalizeRights(this.#store, {
        role,
        locales: change.locales ?? (role === 'translator' ? locales : []),
        projects: change.projects ?? projects,
      });
      const user = { ...before, ...rights, password: password ?? before.password };
      transaction.put(USERS, userId(name), user);
      if (isServerAdmin({ ...before, projects }) && !isServerAdmin(rights))
        await this.#requireAnotherAdmin(transaction, name);
      return toUser(user);
    });
  }

  delete(name: string): Promise<void> {
    return transact(this.#store, async (transaction) => {
      const user = (await transaction.get(USERS, userId(name))) ?? noSuchUser(name);
      transaction.delete(USERS, userId(name));
      if (isServerAdmin(user)) await this.#requireAnotherAdmin(transaction, name);
    });
  }

  /** Reads the remaining admin through the transaction, so two admins who remove each other at once conflict. */
  async #requireAnotherAdmin(transaction: Transaction, leaving: string): Promise<void> {
    for (const { id } of await this.#store.query(USERS, { filter: { role: 'admin' } })) {
      const admin = await transaction.get(USERS, id);
      // An admin who has not yet accepted their invitation does not count, as they may never sign in.
      if (admin && isServerAdmin(admin) && !invitedUntil(admin)) return;
    }
    throw new DragomanError('conflict', `"${leaving}" is the last admin; make another user an admin first`);
  }
}

function toUser(user: UserRecord): User {
  const until = invitedUntil(user);
  return { ...actorOf(user), createdAt: user.createdAt, ...(until && { invitedUntil: until }) };
}

function noSuchUser(name: string): never {
  throw new DragomanError('not-found', `There is no user "${name}"`);
}
