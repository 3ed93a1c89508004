import { scrypt } from 'node:crypto';
import { promisify } from 'node:util';
import { idOf } from '../../../base/ids.ts';
import { isObject, type JsonObject, own } from '../../../base/json.ts';
import { fingerprint } from '../../../base/validation.ts';
import type { Api } from '../../connect.ts';
import { type Item, labelOf } from './item.ts';

const DIGEST_BYTES = 16;

/**
 * Some items never read back as they were written: secrets are masked, and rules change nodes. For those, the
 * repository's `applied` property keeps a digest of the item and of the changeset that writing it led to.
 */
export class Receipts {
  readonly #given: JsonObject;
  readonly #added: JsonObject = {};

  constructor({ applied }: JsonObject) {
    this.#given = isObject(applied) ? applied : {};
  }

  /** Whether `stored` is what this very item last led to, untouched since. */
  async has(item: Item, stored: JsonObject): Promise<boolean> {
    const digest = own(this.#given, idOf(labelOf(item)));
    return digest !== undefined && digest === (await digestOf(item, stored));
  }

  async add(item: Item, stored: JsonObject): Promise<void> {
    this.#added[idOf(labelOf(item))] = await digestOf(item, stored);
  }

  async save(api: Api, path: string): Promise<void> {
    if (Object.keys(this.#added).length === 0) return;
    const { applied, ...repository } = await api.call<JsonObject>('GET', path);
    await api.call('PUT', path, { ...repository, applied: { ...(isObject(applied) && applied), ...this.#added } });
  }
}

/** Readers can see a digest. One that covers a secret is slow, and salted with a changeset that they cannot see. */
async function digestOf({ kind, body }: Item, { _system }: JsonObject): Promise<string> {
  const [text, salt] = [fingerprint(body), fingerprint(isObject(_system) ? _system.changeset : null)];
  if (kind !== 'descriptor' && kind !== 'webhook') return idOf(text, salt);
  return (await promisify<string, string, number, Buffer>(scrypt)(text, salt, DIGEST_BYTES)).toString('hex');
}
