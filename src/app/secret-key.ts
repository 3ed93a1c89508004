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

/** One record that only the key of a shared store's servers opens. */
const KEY_CHECKS: Collection<{ sealed: string }> = { name: 'key-checks' };
const CHECK = 'secret-key';

type KeyOptions = { data: string; secretKey?: string; newSecretKey?: boolean; log: Logger };

export function secretKeyFile(data: string): string {
  return join(data, 'secret.key');
}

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
 * The key for services' secrets: the one given, or else the data folder's, which is made at first use. A key that does
 * not open the stored secrets is logged, and content is served all the same. A key that differs from the other
 * servers' is refused, as they could not read what this one saves.
 */
export async function settleSecretKey(store: Store, options: KeyOptions): Promise<string> {
  const { data, secretKey, newSecretKey, log } = options;
  const key = secretKey ?? (await readSecretKey(data)) ?? (await makeSecretKey(data));
  const source = secretKey === undefined ? secretKeyFile(data) : 'DRAGOMAN_SECRET_KEY';
  const vault = new Vault(key);
  const locked = await lockedServices(store, vault);
  if (!store.exclusive) {
    await transact(store, async (transaction) => {
      const check = await transaction.get(KEY_CHECKS, CHECK);
      if (check && (await vault.open(check.sealed, CHECK))) return;
      if (check && !newSecretKey) throw wrongKey(source);
      if (newSecretKey || locked.length === 0)
        transaction.put(KEY_CHECKS, CHECK, { sealed: await vault.seal({}, CHECK) });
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

/** The keys of the descriptors whose secrets the vault cannot open. Without a vault, of all that have secrets. */
export async function lockedServices(store: Store, vault?: Vault): Promise<string[]> {
  const keys: string[] = [];
  for await (const { id, data } of scan(store, SECRETS, {})) {
    if (!(await vault?.open(data.sealed, id))) keys.push((await store.get(DESCRIPTORS, id))?.data.key ?? id);
  }
  return keys;
}

async function makeSecretKey(data: string): Promise<string> {
  const [key, file] = [randomSecret(), secretKeyFile(data)];
  const draft = `${file}.${newId()}`;
  await writeInFolder(data, async () => {
    await writeFile(draft, `${key}\n`, { mode: 0o600, flush: true });
    // Unlike a rename, a link never replaces a key that another process has just made. Some file systems have no links.
    await link(draft, file)
      .catch(() => writeFile(file, `${key}\n`, { mode: 0o600, flush: true, flag: 'wx' }))
      .catch((error: NodeJS.ErrnoException) => error.code === 'EEXIST' || Promise.reject(error));
    await rm(draft);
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
