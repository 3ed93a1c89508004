/** The files in the data folder from which the first admin signs in. */
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DragomanError, messageOf } from '../base/errors.ts';
import { newId } from '../base/ids.ts';
import { parseJson } from '../base/text.ts';

const PRIVATE = { mode: 0o600, flush: true };

export function credentialFiles(data: string): { driver: string; token: string } {
  return { driver: join(data, 'gitana.json'), token: join(data, 'admin.token') };
}

/** Written before `commit`, so that a crash cannot lose the only copy; named after it, as another server may win. */
export async function writeCredentials(
  data: string,
  { driver, token }: { driver: object; token: string },
  commit: () => Promise<boolean>,
): Promise<boolean> {
  const [files, draft] = [credentialFiles(data), newId()];
  const contents = [
    [files.driver, spell(driver)],
    [files.token, `${token}\n`],
  ] as const;
  await writeInFolder(data, async () => {
    for (const [file, text] of contents) await writeFile(`${file}.${draft}`, text, PRIVATE);
  });
  const isFirst = await commit();
  for (const [file] of contents) await (isFirst ? rename(`${file}.${draft}`, file) : rm(`${file}.${draft}`));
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
