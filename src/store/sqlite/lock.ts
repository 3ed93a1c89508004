import { join } from 'node:path';
import { DragomanError, hasCode } from '../../base/errors.ts';
import { Connection, resultCodeOf } from './connection.ts';

const SQLITE_BUSY = 5;

/**
 * Locks a data folder against other servers until the returned connection is closed. It uses SQLite's file lock on an
 * empty database, which the operating system releases however the process ends.
 */
export function lockFolder(folder: string): Connection {
  const lock = new Connection({ file: join(folder, 'server.lock') });
  try {
    lock.exec('PRAGMA busy_timeout = 0; PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    return lock;
  } catch (error) {
    lock.close();
    if (!hasCode(error, 'unavailable') || resultCodeOf(error.cause) !== SQLITE_BUSY) throw error;
    throw new DragomanError(
      'conflict',
      `The data folder ${folder} is in use by another Dragoman server; stop that one, or choose another folder`,
    );
  }
}
