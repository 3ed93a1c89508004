import { link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { randomSecret } from '../access/passwords.ts';
import { newId } from '../base/ids.ts';

/** The key in the data folder that encrypts services' secrets, made at first use. */
export async function storedSecretKey(data: string): Promise<string> {
  const file = join(data, 'secret.key');
  const read = async (): Promise<string> => (await readFile(file, 'utf8')).trim();
  return read().catch(async (error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
    const draft = `${file}.${newId()}`;
    await mkdir(data, { recursive: true, mode: 0o700 });
    await writeFile(draft, `${randomSecret()}\n`, { mode: 0o600, flush: true });
    // Unlike a rename, a link never replaces a key that another process has just made.
    await link(draft, file).catch(() => undefined);
    await rm(draft);
    return read();
  });
}
