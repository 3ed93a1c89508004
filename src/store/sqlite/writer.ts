import { DragomanError, messageOf } from '../../base/errors.ts';
import type { Write } from '../store.ts';
import { isMet } from '../writes.ts';
import { readCatalog } from './catalog.ts';
import { type Connection, SETTINGS } from './connection.ts';
import { deleteRow, putRow, readHead } from './rows.ts';
import type { Tables } from './tables.ts';

/** A commit in a form that can be sent to another thread. */
export type Order = {
  revision: string;
  writes: (Pick<Write, 'op' | 'id' | 'expect'> & { collection: string; json: string })[];
};

/** The key of each write's row where it changed one; or which expectation was not met; or why nothing could be written. */
export type Outcome = { keys: (number | undefined)[] } | { unmet: number } | { fault: string; isUnavailable: boolean };

/** SQLite's own default for starting a checkpoint. */
const LONG_LOG_PAGES = 1000;

/** Applies commits to the database, on a connection of its own. Its owner says when to checkpoint. */
export class Writer {
  readonly #connection: Connection;
  #catalog = new Map<string, Tables>();
  #dataVersion: number | undefined;

  constructor(connection: Connection) {
    this.#connection = connection;
    connection.exec(`${SETTINGS}; PRAGMA wal_autocheckpoint = 0`);
  }

  /** The commits share one transaction, and so one sync to disk. Each succeeds or fails by itself. */
  write(group: Order[]): Outcome[] {
    let hasBegun = false;
    try {
      return this.#connection.write(() => {
        hasBegun = true;
        this.#refreshCatalog();
        return group.map((order) => this.#apply(order));
      });
    } catch (error) {
      // One commit that fails, say because it does not fit on the disk, must not take the others with it.
      if (hasBegun && group.length > 1) return group.flatMap((order) => this.write([order]));
      return group.map(() => ({ fault: messageOf(error), isUnavailable: error instanceof DragomanError }));
    }
  }

  get isLogLong(): boolean {
    return (this.#connection.get<{ log: number }>('PRAGMA wal_checkpoint(NOOP)')?.log ?? 0) >= LONG_LOG_PAGES;
  }

  #refreshCatalog(): void {
    const version = this.#connection.number('data_version');
    if (version !== this.#dataVersion) this.#catalog = readCatalog(this.#connection);
    this.#dataVersion = version;
  }

  #apply({ writes, revision }: Order): Outcome {
    const targets = writes.map((write) => {
      const tables = this.#catalog.get(write.collection) as Tables;
      return { write, tables, head: readHead(this.#connection, tables, write.id) };
    });
    const unmet = targets.findIndex(({ write, head }) => !isMet(write, head?.revision));
    if (unmet >= 0) return { unmet };
    const keys = targets.map(({ write: { op, id, json }, tables, head }) => {
      if (op === 'put') return putRow(this.#connection, tables, { id, revision, json }, head?.key);
      if (op === 'check' || !head) return undefined;
      deleteRow(this.#connection, tables, head.key);
      return head.key;
    });
    return { keys };
  }
}
