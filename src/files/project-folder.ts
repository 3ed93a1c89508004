import { mkdir, readFile, realpath, rm } from 'node:fs/promises';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { DragomanError, messageOf } from '../base/errors.ts';
import { decodeFile, encodeFile, type FileStyle, type TextFile } from './text-file.ts';

/** Globs for dependencies and build output, which are never scanned. The glob library skips hidden folders itself. */
export const GENERATED = [
  '**/node_modules/**',
  '**/{dist,coverage,__pycache__}/**',
  '{build,out,target,vendor,venv}/**',
];

/** File access confined to the folder that holds the config. All paths are relative to it. */
export class ProjectFolder {
  readonly root: string;

  constructor(root: string) {
    this.root = root;
  }

  /** Reads and decodes a text file. Returns undefined if it does not exist. */
  async read(path: string): Promise<TextFile | undefined> {
    const bytes = await readFile(await this.locate(path)).catch((error) => {
      if (error.code !== 'ENOENT') throw fileError('read', path, error);
    });
    return bytes ? decodeFile(path, bytes) : undefined;
  }

  /** Writes a file atomically, creating its folder if needed. */
  async write(path: string, text: string, style?: Partial<FileStyle>): Promise<void> {
    const location = await this.locate(path);
    try {
      await mkdir(dirname(location), { recursive: true });
      await writeFileAtomic(location, encodeFile(text, style));
    } catch (error) {
      throw fileError('write', path, error);
    }
  }

  /** The file's real path, for telling whether two paths are one file. Undefined if it does not exist. */
  identify(path: string): Promise<string | undefined> {
    return realpath(resolve(this.root, path)).catch(() => undefined);
  }

  async remove(path: string): Promise<void> {
    await rm(await this.locate(path), { force: true }).catch((error) => {
      throw fileError('remove', path, error);
    });
  }

  /** Resolves a path to an absolute one. Throws if it leads outside the project, even through a symbolic link. */
  async locate(path: string): Promise<string> {
    const location = resolve(this.root, path);
    const way = relative(await realpath(this.root), await realpathOfNearest(location));
    if (way.split(sep)[0] !== '..' && !isAbsolute(way)) return location;
    throw new DragomanError('invalid', `${path} is outside the project`);
  }
}

function realpathOfNearest(location: string): Promise<string> {
  return realpath(location).catch(() => realpathOfNearest(dirname(location)));
}

/** Words a failed file operation. Node's own message ends, after a comma, with the absolute path, which is left out. */
export function fileError(action: string, path: string, error: unknown): DragomanError {
  return new DragomanError('invalid', `Cannot ${action} ${path}: ${messageOf(error).split(',')[0]}`);
}
