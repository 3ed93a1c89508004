import { mkdir, readFile, realpath, rm } from 'node:fs/promises';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { DragomanError, messageOf } from '../base/errors.ts';
import { decodeFile, encodeFile, type Style, type TextFile } from './text-file.ts';

/** Folders that hold nothing that people wrote for this project. Hidden ones are left out too. */
export const GENERATED = [
  '**/node_modules/**',
  '**/{dist,coverage,__pycache__}/**',
  '{build,out,target,vendor,venv}/**',
];

/** The folder that has the config. Paths are relative to it, and nothing outside it is read or written. */
export class ProjectFolder {
  readonly root: string;

  constructor(root: string) {
    this.root = root;
  }

  /** Undefined when there is no such file. */
  async read(path: string): Promise<TextFile | undefined> {
    const bytes = await readFile(await this.locate(path)).catch((error) => {
      if (error.code !== 'ENOENT') throw failure('read', path, error);
    });
    return bytes ? decodeFile(path, bytes) : undefined;
  }

  /** Replaces the file in one step, so that no reader and no crash sees half of it. */
  async write(path: string, text: string, style?: Partial<Style>): Promise<void> {
    const location = await this.locate(path);
    try {
      await mkdir(dirname(location), { recursive: true });
      await writeFileAtomic(location, encodeFile(text, style));
    } catch (error) {
      throw failure('write', path, error);
    }
  }

  /** The same for two paths of one file, whatever links lead to it. Undefined when there is no such file. */
  identify(path: string): Promise<string | undefined> {
    return realpath(resolve(this.root, path)).catch(() => undefined);
  }

  async remove(path: string): Promise<void> {
    await rm(await this.locate(path), { force: true }).catch((error) => {
      throw failure('remove', path, error);
    });
  }

  /** The absolute path. Refuses one that leaves the project, by its spelling or through a symbolic link. */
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

function failure(action: string, path: string, error: unknown): DragomanError {
  return new DragomanError('invalid', `Cannot ${action} ${path}: ${messageOf(error).split(',')[0]}`);
}
