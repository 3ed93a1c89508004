import { createHash, randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

const SCRYPT_COST = { N: 2 ** 15, r: 8, p: 3 };

export const PASSWORD_SCHEMA = { type: 'string', minLength: 8, maxLength: 1000, writeOnly: true };

export type PasswordHash = typeof SCRYPT_COST & { salt: string; hash: string };

export function randomSecret(): string {
  return randomBytes(32).toString('base64url');
}

/** SHA-256, for storing random secrets such as tokens. Passwords can be guessed, so they need `hashPassword`. */
export function digest(secret: string): string {
  return createHash('sha256').update(secret).digest('hex');
}

export async function hashPassword(password: string): Promise<PasswordHash> {
  const salt = randomBytes(16).toString('hex');
  return { ...SCRYPT_COST, salt, hash: (await derive(password, { ...SCRYPT_COST, salt })).toString('hex') };
}

/** Hashes the password even when `stored` is absent, so that timing does not reveal which users exist. */
export async function verifyPassword(password: string, stored: PasswordHash | undefined): Promise<boolean> {
  const derived = await derive(password, stored ?? { ...SCRYPT_COST, salt: '' });
  return stored !== undefined && timingSafeEqual(derived, Buffer.from(stored.hash, 'hex'));
}

function derive(password: string, { N, r, p, salt }: Omit<PasswordHash, 'hash'>): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(password.normalize('NFKC'), salt, 32, { N, r, p, maxmem: 256 * N * r }, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}
