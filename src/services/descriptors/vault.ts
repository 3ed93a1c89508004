import { createCipheriv, createDecipheriv, randomBytes, scrypt } from 'node:crypto';
import { promisify } from 'node:util';
import type { JsonObject } from '../../shared/json.ts';

const CIPHER = 'aes-256-gcm';
const KEY_BYTES = 32;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/**
 * Encrypts secrets with AES-GCM. The `owner` id is authenticated too, so a ciphertext copied to another record cannot
 * be opened.
 */
export class Vault {
  readonly #secretKey: string;
  #key: Promise<Buffer> | undefined;

  constructor(secretKey: string) {
    this.#secretKey = secretKey;
  }

  /** Returns the nonce, ciphertext and authentication tag, joined and in Base64. */
  async seal(secrets: JsonObject, owner: string): Promise<string> {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, await this.#derivedKey(), nonce).setAAD(Buffer.from(owner));
    const text = Buffer.concat([cipher.update(JSON.stringify(secrets)), cipher.final()]);
    return Buffer.concat([nonce, text, cipher.getAuthTag()]).toString('base64');
  }

  /** Undefined when the secrets were sealed with another key or for another owner, or are damaged. */
  async open(sealed: string, owner: string): Promise<JsonObject | undefined> {
    const key = await this.#derivedKey();
    const bytes = Buffer.from(sealed, 'base64');
    try {
      const decipher = createDecipheriv(CIPHER, key, bytes.subarray(0, NONCE_BYTES), { authTagLength: TAG_BYTES });
      decipher.setAAD(Buffer.from(owner)).setAuthTag(bytes.subarray(-TAG_BYTES));
      const text = Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]);
      return JSON.parse(text.toString());
    } catch {
      return undefined;
    }
  }

  /** The secret key may be a passphrase, hence a slow derivation. */
  #derivedKey(): Promise<Buffer> {
    const derive = promisify<string, string, number, Buffer>(scrypt);
    this.#key ??= derive(this.#secretKey, 'dragoman descriptor secrets', KEY_BYTES);
    return this.#key;
  }
}
