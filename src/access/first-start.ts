import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DragomanError, messageOf } from '../base/errors.ts';
import { newId } from '../base/ids.ts';
import { parseJson } from '../base/text.ts';
import type { Store } from '../store/store.ts';
import { Transaction } from '../store/transaction.ts';
import { addApiToken } from './api-tokens.ts';
import { digest, hashPassword, randomSecret } from './passwords.ts';
import { CLIENTS, TOKENS, USERS } from './records.ts';

const ADMIN = { name: 'admin', role: 'admin' } as const;
const PRIVATE = { mode: 0o600, flush: true };

export function credentialFiles(data: string): { driver: string; token: string } {
  return { driver: join(data, 'gitana.json'), token: join(data, 'admin.token') };
}

export async function hasBeenStarted(store: Store): Promise<boolean> {
  return (await store.query(USERS, { limit: 1 })).length > 0;
}

/** Gives a store that has never been started its admin, and writes the credentials. False if it has been started. */
export async function createFirstAdmin(store: Store, data: string, baseURL: string): Promise<boolean> {
  const transaction = new Transaction(store);
  if ((await transaction.get(USERS, ADMIN.name)) || (await hasBeenStarted(store))) return false;
  return commitAdmin(transaction, data, baseURL);
}

/** Makes the user `admin` and the credential files anew, and revokes the token of the file that is replaced. */
export async function resetAdmin(store: Store, data: string, defaultUrl: string): Promise<void> {
  const transaction = new Transaction(store);
  const replaced = await readFile(credentialFiles(data).token, 'utf8').catch(() => '');
  transaction.delete(TOKENS, digest(replaced.trim()));
  if (await commitAdmin(transaction, data, (await readDriverFile(data))?.baseURL ?? defaultUrl)) return;
  throw new DragomanError('conflict', 'The admin was being changed at the same moment; try again');
}

async function commitAdmin(transaction: Transaction, data: string, baseURL: string): Promise<boolean> {
  const [clientKey, clientSecret, password] = [newId(), randomSecret(), randomSecret()];
  const createdAt = (await transaction.get(USERS, ADMIN.name))?.createdAt ?? Date.now();
  transaction.put(CLIENTS, clientKey, { secretDigest: digest(clientSecret) });
  transaction.put(USERS, ADMIN.name, { ...ADMIN, password: await hashPassword(password), createdAt });
  const { token } = addApiToken(transaction, ADMIN);

  // Written before the commit, so that a crash cannot lose the only copy; named after it, as another server may win.
  const files = credentialFiles(data);
  const contents = [
    [files.driver, spell({ baseURL, clientKey, clientSecret, username: ADMIN.name, password })],
    [files.token, `${token}\n`],
  ] as const;
  await writeInFolder(data, async () => {
    for (const [file, text] of contents) await writeFile(`${file}.${clientKey}`, text, PRIVATE);
  });
  const isFirst = await transaction.commit();
  for (const [file] of contents) await (isFirst ? rename(`${file}.${clientKey}`, file) : rm(`${file}.${clientKey}`));
  return isFirst;
}

/** Makes the data folder if need be, and says plainly when it cannot be written. */
export async function writeInFolder(data: string, write: () => Promise<void>): Promise<void> {
  try {
    await mkdir(data, { recursive: true, mode: 0o700 });
    await write();
  } catch (cause) {
    throw new DragomanError('unavailable', `Cannot use the data folder ${data}: ${messageOf(cause)}`, { cause });
  }
}

/** Keeps `gitana.json` pointing at this server, unless someone has removed it or pointed it at another host. */
export async function updateBaseUrl(data: string, baseURL: string): Promise<void> {
  const config = await readDriverFile(data);
  if (config?.baseURL === baseURL || !/^http:\/\/127\.0\.0\.1:\d+$/.test(config?.baseURL ?? '')) return;
  const file = credentialFiles(data).driver;
  const draft = `${file}.${newId()}`;
  await writeFile(draft, spell({ ...config, baseURL }), PRIVATE)
    .then(() => rename(draft, file))
    .finally(() => rm(draft, { force: true }));
}

export function readDriverFile(data: string): Promise<{ baseURL?: string } | undefined> {
  return readFile(credentialFiles(data).driver)
    .then((bytes) => parseJson(bytes, 'gitana.json') as { baseURL?: string })
    .catch(() => undefined);
}

function spell(config: object): string {
  return `${JSON.stringify(config, null, 2)}\n`;
}
