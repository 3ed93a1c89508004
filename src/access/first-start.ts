import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { newId } from '../base/ids.ts';
import type { Store } from '../store/store.ts';
import { Transaction } from '../store/transaction.ts';
import { digest, hashPassword, randomSecret } from './passwords.ts';
import { CLIENTS, TOKENS, USERS } from './records.ts';

const ADMIN = { name: 'admin', role: 'admin' } as const;
const PRIVATE = { mode: 0o600 };

export function credentialFiles(data: string): { driver: string; token: string } {
  return { driver: join(data, 'gitana.json'), token: join(data, 'admin.token') };
}

/** Gives a store that has never been started its admin, and writes the credentials. False if it has been started. */
export async function createFirstAdmin(store: Store, data: string, baseURL: string): Promise<boolean> {
  if ((await store.count(CLIENTS, {})) > 0) return false;
  const transaction = new Transaction(store);
  if (await transaction.get(USERS, ADMIN.name)) return false;
  const [clientKey, clientSecret, password, token] = [newId(), randomSecret(), randomSecret(), randomSecret()];
  transaction.put(CLIENTS, clientKey, { secretDigest: digest(clientSecret) });
  transaction.put(USERS, ADMIN.name, { ...ADMIN, password: await hashPassword(password) });
  transaction.put(TOKENS, digest(token), { ...ADMIN, kind: 'api', _doc: newId(), createdAt: Date.now() });

  // Written before the commit, so that a crash cannot lose the only copy; named after it, as another server may win.
  const files = credentialFiles(data);
  const contents = [
    [files.driver, spell({ baseURL, clientKey, clientSecret, username: ADMIN.name, password })],
    [files.token, `${token}\n`],
  ] as const;
  await mkdir(data, { recursive: true, mode: 0o700 });
  for (const [file, text] of contents) await writeFile(`${file}.${clientKey}`, text, PRIVATE);
  const isFirst = await transaction.commit();
  for (const [file] of contents) await (isFirst ? rename(`${file}.${clientKey}`, file) : rm(`${file}.${clientKey}`));
  return isFirst;
}

/** Keeps `gitana.json` pointing at this server, unless someone has removed it or pointed it at another host. */
export async function updateBaseUrl(data: string, baseURL: string): Promise<void> {
  const file = credentialFiles(data).driver;
  const config = await readFile(file, 'utf8')
    .then(JSON.parse)
    .catch(() => undefined);
  if (config?.baseURL === baseURL || !/^http:\/\/127\.0\.0\.1:\d+$/.test(config?.baseURL)) return;
  await writeFile(`${file}.new`, spell({ ...config, baseURL }), PRIVATE);
  await rename(`${file}.new`, file);
}

function spell(config: object): string {
  return `${JSON.stringify(config, null, 2)}\n`;
}
