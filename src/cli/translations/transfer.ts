import { createWriteStream } from 'node:fs';
import { readFile, rename, rm } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { DragomanError, messageOf } from '../../base/errors.ts';
import type { Api } from '../connect.ts';
import { complain, plain } from './output.ts';

export type Report = { refused: { line: number; path?: string; message: string }[]; assumed: string[] };

/** A query string of the values that are set. */
export function parameters(values: Record<string, string | boolean | undefined>): string {
  const given = Object.entries(values).filter(([, value]) => value);
  return `?${new URLSearchParams(given.map(([name, value]): [string, string] => [name, String(value)]))}`;
}

/** Writes a reply to a file, which appears only once it is whole, or with `-` to standard output. */
export async function save({ body }: Response, file: string): Promise<void> {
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
export async function upload<T extends Report>(api: Api, path: string, file: string): Promise<T> {
  const bytes = await (file === '-' ? buffer(process.stdin) : readFile(file)).catch((error) => {
    throw new DragomanError('invalid', `Cannot read ${file}: ${messageOf(error)}`);
  });
  const report = await api.call<T>('POST', path, bytes);
  for (const note of report.assumed) console.error(plain(`${file}: ${note}`));
  for (const { line, path, message } of report.refused)
    complain(`${file}:${line}: ${path ? `${path}: ` : ''}${message}`);
  return report;
}
