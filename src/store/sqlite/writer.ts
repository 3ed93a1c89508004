import { DragomanError, messageOf } from '../../base/errors.ts';
import type { Write } from '../store.ts';
import { preconditionHolds } from '../writes.ts';
import { readCatalog } from './catalog.ts';
import { CHECKPOINT_PAGES, type Connection } from './connection.ts';
import { deleteRow, putRow, readKeyRow } from './rows.ts';
import type { Tables } from './tables.ts';
import { WordWrites } from './words.ts';

/** A commit in a form that can be sent to another thread. */
export type SerializedCommit = {
  revision: string;
  writes: (Pick<Write, 'op' | 'id' | 'expect'> & { collection: string; json: string; keptWords?: string[] })[];
};

/**
 * The result of one commit:
 * - `keys` on success, with the row key of each write, or undefined where no row changed;
 * - `unmet`, the index of the write whose precondition failed;
 * - `fault`, the message of a database error.
 */
export type CommitOutcome =
  { keys: (number | undefined)[] } | { unmet: number } | { fault: string; isUnavailable: boolean };

/** The outcome of each commit of a group, in order. `needsCheckpoint` is set when the WAL has grown long. */
export type GroupResult = { outcomes: CommitOutcome[]; needsCheckpoint: boolean };

/** Applies commits to the database. */
export class Writer {
  readonly #connection: Connection;
  #catalog = new Map<string, Tables>();
  #schemaVersion: number | undefined;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  /** The commits share one transaction, and so one sync to disk. Each succeeds or fails by itself. */
  write(group: SerializedCommit[]): GroupResult {
    const outcomes = this.#outcomesOf(group);
    const pages = this.#connection.get<{ log: number }>('PRAGMA wal_checkpoint(NOOP)')?.log ?? 0;
    return { outcomes, needsCheckpoint: pages >= CHECKPOINT_PAGES };
  }

  #outcomesOf(group: SerializedCommit[]): CommitOutcome[] {
    let hasBegun = false;
    try {
      return this.#connection.write(() => {
        hasBegun = true;
        this.#refreshCatalog();
        const words = new WordWrites();
        const outcomes = group.map((serialized) => this.#apply(serialized, words));
        words.apply(this.#connection);
        return outcomes;
      });
    } catch (error) {
      // Retry the commits one by one, so that one that fails (say, too large for the disk) does not fail the rest.
      if (hasBegun && group.length > 1) return group.flatMap((serialized) => this.#outcomesOf([serialized]));
      return group.map(() => ({ fault: messageOf(error), isUnavailable: error instanceof DragomanError }));
    }
  }

  #refreshCatalog(): void {
    const version = this.#connection.readPragma('schema_version');
    if (version !== this.#schemaVersion) this.#catalog = readCatalog(this.#connection);
    this.#schemaVersion = version;
  }

  #apply({ writes, revision }: SerializedCommit, words: WordWrites): CommitOutcome {
    const targets = writes.map((write) => {
      const tables = this.#catalog.get(write.collection) as Tables;
      return { write, tables, current: readKeyRow(this.#connection, tables, write.id) };
    });
    const unmet = targets.findIndex(({ write, current }) => !preconditionHolds(write, current?.revision));
    if (unmet >= 0) return { unmet };
    const keys = targets.map(({ write: { op, id, json, keptWords }, tables, current }) => {
      if (op === 'put') return putRow(this.#connection, words, tables, { id, revision, json, keptWords }, current);
      if (op === 'check' || !current) return undefined;
      deleteRow(this.#connection, words, tables, current.key);
      return current.key;
    });
    return { keys };
  }
}
