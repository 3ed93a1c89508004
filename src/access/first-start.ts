import { readFile } from 'node:fs/promises';
import { DragomanError } from '../base/errors.ts';
import { newId } from '../base/ids.ts';
import type { Store } from '../store/store.ts';
import { Transaction } from '../store/transaction.ts';
import { addApiToken } from './api-tokens.ts';
import { credentialFiles, readDriverFile, writeCredentials } from './credential-files.ts';
import { digest, hashPassword, randomSecret } from './passwords.ts';
import { CLIENTS, TOKENS, USERS } from './records.ts';

const ADMIN = { name: 'admin', role: 'admin' } as const;

/** Whether a server has ever run on this store, which is so once it has a user. */
export async function hasBeenStarted(store: Store): Promise<boolean> {
  return (await store.query(USERS, { limit: 1 })).length > 0;
}

/** On a new store, creates the user `admin` and writes the credential files. Returns whether it did. */
export async function createFirstAdmin(store: Store, data: string, baseURL: string): Promise<boolean> {
  const transaction = new Transaction(store);
  if ((await transaction.get(USERS, ADMIN.name)) || (await hasBeenStarted(store))) return false;
  return commitAdmin(transaction, data, baseURL);
}

/** Recreates the user `admin` with new credential files, and revokes the token in the old `admin.token`. */
export async function resetAdmin(store: Store, data: string, defaultUrl: string): Promise<void> {
  const transaction = new Transaction(store);
  const replaced = await readFile(credentialFiles(data).token, 'utf8').catch(() => '');
  transaction.delete(TOKENS, digest(replaced.trim()));
  if (await commitAdmin(transaction, data, (await readDriverFile(data))?.baseURL ?? defaultUrl)) return;
  throw new DragomanError('conflict', 'The admin was being changed at the same moment; try again');
}

/** Commits the admin, an OAuth client and an API token. Returns false if another writer came first. */
async function commitAdmin(transaction: Transaction, data: string, baseURL: string): Promise<boolean> {
  const [clientKey, clientSecret, password] = [newId(), randomSecret(), randomSecret()];
  const createdAt = (await transaction.get(USERS, ADMIN.name))?.createdAt ?? Date.now();
  transaction.put(CLIENTS, clientKey, { secretDigest: digest(clientSecret) });
  transaction.put(USERS, ADMIN.name, { ...ADMIN, password: await hashPassword(password), createdAt });
  const { token } = addApiToken(transaction, ADMIN);
  const driver = { baseURL, clientKey, clientSecret, username: ADMIN.name, password };
  return writeCredentials(data, { driver, token }, () => transaction.commit());
}
