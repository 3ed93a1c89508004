import { scrypt } from 'node:crypto';
import { promisify } from 'node:util';
import { idOf } from '../../base/ids.ts';
import { canonicalJson } from '../../base/validation.ts';
import { isObject, type JsonObject, own } from '../../shared/json.ts';
import type { ApiClient } from '../connect.ts';
import { type ApplyItem, labelOf } from './item.ts';

const DIGEST_BYTES = 16;

/**
 * Recognizes unchanged items that a comparison cannot, because they never read back as written: secrets are masked,
 * and rules alter nodes. A receipt is a digest of the item and of the changeset that writing it produced. Receipts are
 * stored in the repository's `applied` property.
 */
export class Receipts {
  readonly #given: JsonObject;
  readonly #added: JsonObject = {};

  constructor({ applied }: JsonObject) {
    this.#given = isObject(applied) ? applied : {};
  }

  /** Whether this exact item was the last one applied, and nobody has changed `stored` since. */
  async has(item: ApplyItem, stored: JsonObject): Promise<boolean> {
    const digest = own(this.#given, idOf(labelOf(item)));
    return digest !== undefined && digest === (await digestOf(item, stored));
  }

  async add(item: ApplyItem, stored: JsonObject): Promise<void> {
    this.#added[idOf(labelOf(item))] = await digestOf(item, stored);
  }

  /** Merges the new receipts into those that the repository at `path` has now. */
  async save(api: ApiClient, path: string): Promise<void> {
    if (Object.keys(this.#added).length === 0) return;
    const { applied, ...repository } = await api.call<JsonObject>('GET', path);
    await api.call('PUT', path, { ...repository, applied: { ...(isObject(applied) && applied), ...this.#added } });
  }
}

/**
 * Anyone who can read the repository sees its receipts. So a digest that covers a secret uses scrypt, salted with a
 * changeset that readers cannot see, to keep them from testing guesses.
 */
async function digestOf({ kind, body }: ApplyItem, { _system }: JsonObject): Promise<string> {
  const [text, salt] = [canonicalJson(body), canonicalJson(isObject(_system) ? _system.changeset : null)];
  if (kind !== 'descriptor' && kind !== 'webhook') return idOf(text, salt);
  return (await promisify<string, string, number, Buffer>(scrypt)(text, salt, DIGEST_BYTES)).toString('hex');
}
