import { DragomanError, messageOf } from '../../base/errors.ts';
import type { Write } from '../store.ts';
import { isMet } from '../writes.ts';
import { readCatalog } from './catalog.ts';
import { type Connection, LONG_LOG_PAGES } from './connection.ts';
import { deleteRow, putRow, readHead } from './rows.ts';
import type { Tables } from './tables.ts';

/** A commit in a form that can be sent to another thread. */
export type Order = {
  revision: string;
  writes: (Pick<Write, 'op' | 'id' | 'expect'> & { collection: string; json: string })[];
};

/** The key of each write's row where it changed one; or which expectation was not met; or why nothing could be written. */
export type Outcome = { keys: (number | undefined)[] } | { unmet: number } | { fault: string; isUnavailable: boolean };

/** `isLogLong` asks for a checkpoint. */
export type Written = { outcomes: Outcome[]; isLogLong: boolean };

/** Applies commits to the database. */
export class Writer {
  readonly #connection: Connection;
  #catalog = new Map<string, Tables>();
  #schemaVersion: number | undefined;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  /** The commits share one transaction, and so one sync to disk. Each succeeds or fails by itself. */
  write(group: Order[]): Written {
    const outcomes = this.#outcomesOf(group);
    const pages = this.#connection.get<{ log: number }>('PRAGMA wal_checkpoint(NOOP)')?.log ?? 0;
    return { outcomes, isLogLong: pages >= LONG_LOG_PAGES };
  }

  #outcomesOf(group: Order[]): Outcome[] {
    let hasBegun = false;
    try {
      return this.#connection.write(() => {
        hasBegun = true;
        this.#refreshCatalog();
        return group.map((order) => this.#apply(order));
      });
    } catch (error) {
      // One commit that fails, say because it does not fit on the disk, must not take the others with it.
      if (hasBegun && group.length > 1) return group.flatMap((order) => this.#outcomesOf([order]));
      return group.map(() => ({ fault: messageOf(error), isUnavailable: error instanceof DragomanError }));
    }
  }

  #refreshCatalog(): void {
    const version = this.#connection.number('schema_version');
    if (version !== this.#schemaVersion) this.#catalog = readCatalog(this.#connection);
    this.#schemaVersion = version;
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
