import { join } from 'node:path';
import { DragomanError, hasCode } from '../../base/errors.ts';
import { Connection, resultCodeOf } from './connection.ts';

const SQLITE_BUSY = 5;

/**
 * Claims a data folder until the connection is closed. The claim is SQLite's file lock on an empty database, so the
 * operating system releases it when the process dies, however that happens.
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
