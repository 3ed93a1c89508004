/** Reads the mail command's files. Unlike those of `translate`, they may lie anywhere, such as in a sibling project. */
import { readdir, readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileError } from '../project-folder.ts';
import { decodeFile, type TextFile } from '../text-file.ts';

/** Undefined if the file does not exist. */
export async function readText(root: string, path: string): Promise<TextFile | undefined> {
  const bytes = await readFile(resolve(root, path)).catch((error) => {
    if (error.code !== 'ENOENT') throw fileError('read', path, error);
  });
  return bytes ? decodeFile(path, bytes) : undefined;
}

/** The paths of the visible files directly in a folder, sorted. */
export async function listFiles(root: string, folder: string): Promise<string[]> {
  const entries = await readdir(resolve(root, folder), { withFileTypes: true }).catch((error) => {
    throw fileError('read', folder, error);
  });
  const files = entries.filter((entry) => !entry.isDirectory() && !entry.name.startsWith('.'));
  return files.map(({ name }) => join(folder, name)).sort();
}
