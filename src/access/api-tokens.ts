import type { Actor } from '../base/actor.ts';
import { DragomanError } from '../base/errors.ts';
import { newId } from '../base/ids.ts';
import { checker } from '../base/validation.ts';
import type { ApiToken, NewApiToken } from '../shared/replies/access.ts';
import { type List, listRecords, type Page } from '../store/list.ts';
import type { Store } from '../store/store.ts';
import { type Transaction, transact } from '../store/transaction.ts';
import { digest, randomSecret } from './passwords.ts';
import { type ApiTokenRecord, actorOf, TOKENS } from './records.ts';
import { checkName, normalizeRights, RIGHTS_SCHEMA } from './rights.ts';

export const TOKEN_SCHEMA = {
  type: 'object',
  required: ['name', 'role'],
  additionalProperties: false,
  properties: {
    name: { type: 'string', description: 'Recorded as the author of what the token changes' },
    ...RIGHTS_SCHEMA,
  },
};

const check = checker<Actor>('The token', TOKEN_SCHEMA);

/** Manages API tokens, which programs use in place of signing in. They last until they are revoked. */
export class ApiTokens {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  /** Oldest first. */
  list({ skip, limit }: Page): Promise<List<ApiToken>> {
    // The collection also holds the tokens of sessions, which have no `_doc`.
    const query = { filter: { _doc: { $gt: '' } }, sort: { createdAt: 1 as const }, skip, limit };
    return listRecords(this.#store, TOKENS, query, (record) => toApiToken(record as ApiTokenRecord));
  }

  /** Returns the secret token. It cannot be read again, as only its digest is stored. */
  async create(body: unknown): Promise<NewApiToken> {
    const { name, ...rights } = check(body);
    checkName(name);
    const actor = { name, ...(await normalizeRights(this.#store, rights)) };
    return transact(this.#store, async (transaction) => addApiToken(transaction, actor));
  }

  async revoke(_doc: string): Promise<void> {
    const [found] = await this.#store.query(TOKENS, { filter: { _doc }, limit: 1 });
    if (!found) throw new DragomanError('not-found', 'There is no API token with that id');
    await transact(this.#store, async (transaction) => transaction.delete(TOKENS, found.id));
  }
}

/** Stages a new API token in a transaction that the caller commits. */
export function addApiToken(transaction: Transaction, actor: Actor): NewApiToken {
  const token = randomSecret();
  const record = { ...actor, kind: 'api' as const, _doc: newId(), createdAt: Date.now() };
  transaction.put(TOKENS, digest(token), record);
  return { ...toApiToken(record), token };
}

function toApiToken(record: ApiTokenRecord): ApiToken {
  return { _doc: record._doc, ...actorOf(record), createdAt: record.createdAt };
}
