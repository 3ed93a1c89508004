import { createWriteStream } from 'node:fs';
import { readFile, rename, rm } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { DragomanError, messageOf } from '../../base/errors.ts';
import type { ApiClient } from '../connect.ts';
import { printable, reportFailure } from '../output.ts';

/** What every import route reports: the entries it refused, and what it had to assume about the file. */
export type ImportReport = { refused: { line: number; path?: string; message: string }[]; assumed: string[] };

/** A query string of the values that are set. */
export function queryString(values: Record<string, string | boolean | undefined>): string {
  const given = Object.entries(values).filter(([, value]) => value);
  return `?${new URLSearchParams(given.map(([name, value]): [string, string] => [name, String(value)]))}`;
}

/** Streams a reply to a file, which appears only once it is complete. The name `-` means standard output. */
export async function saveReply({ body }: Response, file: string): Promise<void> {
  const partial = `${file}.${process.pid}.partial`;
  try {
    if (file === '-') return await pipeline(body ?? [], process.stdout, { end: false });
    await pipeline(body ?? [], createWriteStream(partial));
    await rename(partial, file);
  } catch (error) {
    await rm(partial, { force: true });
    throw new DragomanError('unavailable', `Cannot write ${file}: ${messageOf(error).replace(partial, file)}`);
  }
}

/** Sends a file, or with `-` standard input, and prints what was assumed and what was refused. */
export async function upload<T extends ImportReport>(api: ApiClient, path: string, file: string): Promise<T> {
  const bytes = await (file === '-' ? buffer(process.stdin) : readFile(file)).catch((error) => {
    throw new DragomanError('invalid', `Cannot read ${file}: ${messageOf(error)}`);
  });
  const report = await api.call<T>('POST', path, bytes);
  for (const note of report.assumed) console.error(printable(`${file}: ${note}`));
  for (const { line, path, message } of report.refused)
    reportFailure(`${file}:${line}: ${path ? `${path}: ` : ''}${message}`);
  return report;
}
