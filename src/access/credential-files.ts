/** The first admin's credentials in the data folder: `gitana.json` for the Cloud CMS driver, and `admin.token`. */
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DragomanError, messageOf } from '../base/errors.ts';
import { newId } from '../base/ids.ts';
import { parseJson } from '../base/text.ts';

const PRIVATE = { mode: 0o600, flush: true };

export function credentialFiles(data: string): { driver: string; token: string } {
  return { driver: join(data, 'gitana.json'), token: join(data, 'admin.token') };
}

/**
 * Writes both files under temporary names, runs `commit`, and renames them if it succeeds. So a crash cannot lose the
 * only copy of committed credentials, and a server that loses the race to commit replaces no file. Returns the result
 * of `commit`.
 */
export async function writeCredentials(
  data: string,
  { driver, token }: { driver: object; token: string },
  commit: () => Promise<boolean>,
): Promise<boolean> {
  const [files, suffix] = [credentialFiles(data), newId()];
  const contents = [
    [files.driver, formatJson(driver)],
    [files.token, `${token}\n`],
  ] as const;
  await writeInFolder(data, async () => {
    for (const [file, text] of contents) await writeFile(`${file}.${suffix}`, text, PRIVATE);
  });
  const isCommitted = await commit();
  for (const [file] of contents) await (isCommitted ? rename(`${file}.${suffix}`, file) : rm(`${file}.${suffix}`));
  return isCommitted;
}

/** Creates the data folder if needed and runs `write`. Any failure becomes an error that names the folder. */
export async function writeInFolder(data: string, write: () => Promise<void>): Promise<void> {
  try {
    await mkdir(data, { recursive: true, mode: 0o700 });
    await write();
  } catch (cause) {
    throw new DragomanError('unavailable', `Cannot use the data folder ${data}: ${messageOf(cause)}`, { cause });
  }
}

/** Sets `baseURL` in `gitana.json`, unless the file is missing or its URL is not `http://127.0.0.1:{port}`. */
export async function updateBaseUrl(data: string, baseURL: string): Promise<void> {
  const config = await readDriverFile(data);
  if (config?.baseURL === baseURL || !/^http:\/\/127\.0\.0\.1:\d+$/.test(config?.baseURL ?? '')) return;
  const file = credentialFiles(data).driver;
  // Not `write-file-atomic`: it resets signal handlers, after which a file size limit (SIGXFSZ) kills the server.
  const temporary = `${file}.${newId()}`;
  await writeFile(temporary, formatJson({ ...config, baseURL }), PRIVATE)
    .then(() => rename(temporary, file))
    .finally(() => rm(temporary, { force: true }));
}

/** The content of `gitana.json`, or `undefined` if it is missing or unreadable. */
export function readDriverFile(data: string): Promise<{ baseURL?: string } | undefined> {
  return readFile(credentialFiles(data).driver)
    .then((bytes) => parseJson(bytes, 'gitana.json') as { baseURL?: string })
    .catch(() => undefined);
}

function formatJson(config: object): string {
  return `${JSON.stringify(config, null, 2)}\n`;
}
