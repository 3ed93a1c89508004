/** Finds or generates the key that encrypts services' secrets, and checks that all servers of a database share it. */
import { link, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { writeInFolder } from '../access/credential-files.ts';
import { randomSecret } from '../access/passwords.ts';
import { DragomanError } from '../base/errors.ts';
import { newId } from '../base/ids.ts';
import type { Logger } from '../base/log.ts';
import { decodeText } from '../base/text.ts';
import { DESCRIPTORS, SECRETS } from '../services/descriptors/records.ts';
import { Vault } from '../services/descriptors/vault.ts';
import { scan } from '../store/list.ts';
import type { Collection, Store } from '../store/store.ts';
import { transact } from '../store/transaction.ts';

/** Holds one record, encrypted with the shared key. A server that cannot decrypt it has another key. */
const KEY_CHECKS: Collection<{ sealed: string }> = { name: 'key-checks' };
const KEY_CHECK_ID = 'secret-key';

type KeyOptions = { data: string; secretKey?: string; newSecretKey?: boolean; log: Logger };

export function secretKeyFile(data: string): string {
  return join(data, 'secret.key');
}

/** The key in the data folder, or `undefined` if there is no key file. */
export async function readSecretKey(data: string): Promise<string | undefined> {
  const file = secretKeyFile(data);
  const bytes = await readFile(file).catch((cause: NodeJS.ErrnoException) => {
    if (cause.code === 'ENOENT') return undefined;
    throw new DragomanError('unavailable', `Cannot use the data folder ${data}: ${cause.message}`, { cause });
  });
  const key = bytes && decodeText(bytes, file).trim();
  if (key === '') throw new DragomanError('invalid', `${file} is empty; put the key in it, or remove it for a new one`);
  return key;
}

/**
 * Returns the key from the options, or else from the data folder, generating it there on first use. If it cannot
 * decrypt the stored secrets, that is logged and the server starts anyway. If it differs from the key of the database's
 * other servers, this throws, as they could not read the secrets that this one saves.
 */
export async function resolveSecretKey(store: Store, options: KeyOptions): Promise<string> {
  const { data, secretKey, newSecretKey, log } = options;
  const key = secretKey ?? (await readSecretKey(data)) ?? (await generateSecretKey(data));
  const source = secretKey === undefined ? secretKeyFile(data) : 'DRAGOMAN_SECRET_KEY';
  const vault = new Vault(key);
  const locked = await lockedServices(store, vault);
  if (!store.exclusive) {
    await transact(store, async (transaction) => {
      const check = await transaction.get(KEY_CHECKS, KEY_CHECK_ID);
      if (check && (await vault.open(check.sealed, KEY_CHECK_ID))) return;
      if (check && !newSecretKey) throw wrongKey(source);
      if (newSecretKey || locked.length === 0)
        transaction.put(KEY_CHECKS, KEY_CHECK_ID, { sealed: await vault.seal({}, KEY_CHECK_ID) });
    });
    if (!secretKey)
      log.warn({ source }, 'Keep this secret key: every server of the database needs it as DRAGOMAN_SECRET_KEY');
  }
  if (locked.length > 0) {
    const message =
      'Wrong secret key for these services; start with the DRAGOMAN_SECRET_KEY of before, or enter their secrets again';
    log.error({ services: locked, source }, message);
  }
  return key;
}

/** The keys of the descriptors whose secrets `vault` cannot decrypt; without a vault, of all that have secrets. */
export async function lockedServices(store: Store, vault?: Vault): Promise<string[]> {
  const keys: string[] = [];
  for await (const { id, data } of scan(store, SECRETS, {})) {
    if (!(await vault?.open(data.sealed, id))) keys.push((await store.get(DESCRIPTORS, id))?.data.key ?? id);
  }
  return keys;
}

async function generateSecretKey(data: string): Promise<string> {
  const [key, file] = [randomSecret(), secretKeyFile(data)];
  const temporary = `${file}.${newId()}`;
  await writeInFolder(data, async () => {
    await writeFile(temporary, `${key}\n`, { mode: 0o600, flush: true });
    // Unlike a rename, a link never replaces a key that another process has just made. Some file systems have no links.
    await link(temporary, file)
      .catch(() => writeFile(file, `${key}\n`, { mode: 0o600, flush: true, flag: 'wx' }))
      .catch((error: NodeJS.ErrnoException) => error.code === 'EEXIST' || Promise.reject(error));
    await rm(temporary);
  });
  return (await readSecretKey(data)) ?? key;
}

function wrongKey(source: string): DragomanError {
  return new DragomanError(
    'invalid',
    `Wrong secret key: ${source} is not the key that the servers of this database use. Set DRAGOMAN_SECRET_KEY to ` +
      "theirs, which is in secret.key in the first server's data folder unless it was given one. If that key is lost, " +
      "start once with --new-secret-key, and enter each service's secrets again",
  );
}
