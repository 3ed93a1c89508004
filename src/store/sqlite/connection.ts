import { DatabaseSync, type DatabaseSyncInstance, type StatementSyncInstance } from '@photostructure/sqlite';
import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import { DragomanError, hasCode, messageOf } from '../../base/errors.ts';
import type { OrderKey } from '../query/values.ts';

export type SqlValue = OrderKey | null;

/** A guest is a command that works beside the server, if there is one. */
export type ConnectionOptions = { file: string; isGuest?: boolean };

export const LONG_LOG_PAGES = 1000;

/** For each connection that writes. Commits ask for their own checkpoints; SQLite's are for what else is written. */
export const SETTINGS = `
  PRAGMA journal_mode = WAL;
  PRAGMA synchronous = FULL;
  PRAGMA wal_autocheckpoint = ${4 * LONG_LOG_PAGES};
  PRAGMA foreign_keys = ON;
  PRAGMA cache_size = -32000;
  PRAGMA journal_size_limit = 64000000`;

const BUSY_TIMEOUT_MS = 5000;

/** Busy, locked, out of memory, read-only, I/O error, damaged, disk full, cannot open, not a database. */
const UNAVAILABLE = new Set([5, 6, 7, 8, 10, 11, 13, 14, 26]);

/** One connection to the database file, with its prepared statements. Faults of the disk come out as `unavailable`. */
export class Connection {
  readonly options: ConnectionOptions;
  /** All that this process writes takes turns here, so that no thread stands waiting for SQLite's lock. */
  readonly inTurn = pLimit(1);
  readonly #database: DatabaseSyncInstance;
  readonly #statements = new LRUCache<string, StatementSyncInstance>({ max: 500 });
  readonly #idleSnapshots: Connection[] = [];

  constructor(options: ConnectionOptions) {
    this.options = options;
    this.#database = guarded(() => new DatabaseSync(options.file, { timeout: BUSY_TIMEOUT_MS }));
  }

  get isOpen(): boolean {
    return this.#database.isOpen;
  }

  /** Runs statements that are not worth keeping prepared. */
  exec(sql: string): void {
    guarded(() => this.#open().exec(sql));
  }

  /** Returns the key of the last row inserted. */
  run(sql: string, ...values: SqlValue[]): number {
    return Number(guarded(() => this.#prepare(sql).run(...values)).lastInsertRowid);
  }

  all<Row>(sql: string, ...values: SqlValue[]): Row[] {
    return guarded(() => this.#prepare(sql).all(...values) as Row[]);
  }

  get<Row>(sql: string, ...values: SqlValue[]): Row | undefined {
    return this.all<Row>(sql, ...values)[0];
  }

  *iterate<Row>(sql: string, ...values: SqlValue[]): Generator<Row> {
    try {
      yield* this.#prepare(sql).iterate(...values) as Iterable<Row>;
    } catch (error) {
      throw explain(error);
    }
  }

  /** Runs `work` as one durable transaction. */
  write<T>(work: () => T): T {
    return this.#transaction('BEGIN IMMEDIATE', () => {
      if (this.options.isGuest) this.exec(`PRAGMA user_version = ${(this.number('user_version') + 1) % 2 ** 31}`);
      return work();
    });
  }

  writeInTurn<T>(work: () => T): Promise<T> {
    return this.inTurn(() => this.write(work));
  }

  number(pragma: 'data_version' | 'schema_version' | 'user_version'): number {
    return this.get<Record<string, number>>(`PRAGMA ${pragma}`)?.[pragma] ?? 0;
  }

  /**
   * Changes when another process has written. SQLite's own mark also changes with each commit of our writer's thread,
   * which would cost a server its cache, so a server goes by a count that guests keep.
   */
  outsideVersion(): number {
    return this.number(this.options.isGuest ? 'data_version' : 'user_version');
  }

  /** This connection reads the data as it is now, until the function that this returns is called. */
  freeze(): () => void {
    this.run('BEGIN');
    const thaw = (): void => this.#rollBack();
    try {
      this.number('user_version');
      return thaw;
    } catch (error) {
      thaw();
      throw error;
    }
  }

  /** Moves the log into the main file. When it cannot, the log simply stays. */
  checkpoint(): void {
    try {
      this.exec('PRAGMA wal_checkpoint(PASSIVE)');
    } catch (error) {
      if (!hasCode(error, 'unavailable')) throw error;
    }
  }

  /** Runs many reads under one lock, where each would take its own. */
  read<T>(work: () => T): T {
    return this.#open().isTransaction ? work() : this.#transaction('BEGIN', work);
  }

  /** A second connection, which sees the data as it is at its first read, until it is given to `closeSnapshot`. */
  openSnapshot(): Connection {
    this.#open();
    const snapshot = this.#idleSnapshots.pop() ?? new Connection(this.options);
    snapshot.exec('PRAGMA query_only = ON; BEGIN');
    return snapshot;
  }

  /** It is kept for the next, because the binding frees a closed connection's files only at garbage collection. */
  closeSnapshot(snapshot: Connection): void {
    snapshot.#rollBack();
    if (this.isOpen) this.#idleSnapshots.push(snapshot);
    else snapshot.close();
  }

  close(): void {
    if (!this.isOpen) return;
    for (const snapshot of this.#idleSnapshots.splice(0)) snapshot.close();
    this.#rollBack();
    this.#database.close();
  }

  #rollBack(): void {
    if (this.#database.isTransaction) this.run('ROLLBACK');
  }

  #transaction<T>(begin: string, work: () => T): T {
    this.run(begin);
    try {
      const result = work();
      this.run('COMMIT');
      return result;
    } finally {
      this.#rollBack();
    }
  }

  #open(): DatabaseSyncInstance {
    if (!this.isOpen) throw new DragomanError('unavailable', 'The store is closed');
    return this.#database;
  }

  #prepare(sql: string): StatementSyncInstance {
    const database = this.#open();
    let statement = this.#statements.get(sql);
    if (!statement) {
      statement = database.prepare(sql);
      this.#statements.set(sql, statement);
    }
    return statement;
  }
}

/** SQLite's primary result code, for an error that came from it. */
export function resultCodeOf(error: unknown): number {
  return ((error as { errcode?: number } | undefined)?.errcode ?? 0) & 0xff;
}

function guarded<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw explain(error);
  }
}

function explain(cause: unknown): unknown {
  if (!UNAVAILABLE.has(resultCodeOf(cause))) return cause;
  return new DragomanError('unavailable', `The embedded database cannot be used: ${messageOf(cause)}`, { cause });
}
