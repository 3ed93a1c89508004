import { DatabaseSync, type DatabaseSyncInstance, type StatementSyncInstance } from '@photostructure/sqlite';
import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import { DragomanError, hasCode, messageOf } from '../../base/errors.ts';
import type { SqlValue } from '../sql/sql.ts';

/** `isCommand` marks a CLI command's connection, which may be open beside a running server. */
export type ConnectionOptions = { file: string; isCommand?: boolean };

/** A commit that leaves the write-ahead log (WAL) at this size or more is followed by a checkpoint. */
export const CHECKPOINT_PAGES = 1000;

/**
 * The settings of each connection that writes. `Committer` runs checkpoints in the writer thread, so the automatic
 * checkpoint is set higher, as a fallback for blobs and backfills.
 */
export const SETTINGS = `
  PRAGMA journal_mode = WAL;
  PRAGMA synchronous = FULL;
  PRAGMA wal_autocheckpoint = ${4 * CHECKPOINT_PAGES};
  PRAGMA foreign_keys = ON;
  PRAGMA cache_size = -32000;
  PRAGMA journal_size_limit = 64000000`;

const BUSY_TIMEOUT_MS = 5000;

/** Busy, locked, out of memory, read-only, I/O error, damaged, disk full, cannot open, not a database. */
const UNAVAILABLE = new Set([5, 6, 7, 8, 10, 11, 13, 14, 26]);

/**
 * One connection to the database file, with a cache of prepared statements. Disk errors are thrown as `unavailable`.
 */
export class Connection {
  readonly options: ConnectionOptions;
  /**
   * A mutex for all writes of this process, the writer thread's included, so that no thread blocks on SQLite's lock.
   */
  readonly withWriteLock = pLimit(1);
  readonly #database: DatabaseSyncInstance;
  readonly #statements = new LRUCache<string, StatementSyncInstance>({ max: 500 });
  readonly #idleSnapshots: Connection[] = [];
  /** The `externalVersion`, which cannot change while reads are pinned. */
  #pinnedVersion: number | undefined;

  constructor(options: ConnectionOptions) {
    this.options = options;
    this.#database = translateErrors(() => new DatabaseSync(options.file, { timeout: BUSY_TIMEOUT_MS }));
  }

  get isOpen(): boolean {
    return this.#database.isOpen;
  }

  /** Runs statements that are not worth keeping prepared. */
  exec(sql: string): void {
    translateErrors(() => this.#open().exec(sql));
  }

  /** Runs one statement. Returns the rowid of the last row inserted. */
  run(sql: string, ...values: SqlValue[]): number {
    return Number(translateErrors(() => this.#prepare(sql).run(...values)).lastInsertRowid);
  }

  all<Row>(sql: string, ...values: SqlValue[]): Row[] {
    return translateErrors(() => this.#prepare(sql).all(...values) as Row[]);
  }

  get<Row>(sql: string, ...values: SqlValue[]): Row | undefined {
    return this.all<Row>(sql, ...values)[0];
  }

  *iterate<Row>(sql: string, ...values: SqlValue[]): Generator<Row> {
    try {
      yield* this.#prepare(sql).iterate(...values) as Iterable<Row>;
    } catch (error) {
      throw translateError(error);
    }
  }

  /** Runs `work` as one durable transaction. */
  write<T>(work: () => T): T {
    this.run('BEGIN IMMEDIATE');
    try {
      if (this.options.isCommand) this.exec(`PRAGMA user_version = ${(this.readPragma('user_version') + 1) % 2 ** 31}`);
      const result = work();
      this.run('COMMIT');
      return result;
    } finally {
      this.#rollBack();
    }
  }

  /** The transactions that `work` makes are not synced. The WAL is one file, so the next sync of it covers them. */
  withoutSync<T>(work: () => T): T {
    this.exec('PRAGMA synchronous = NORMAL');
    try {
      return work();
    } finally {
      this.exec('PRAGMA synchronous = FULL');
    }
  }

  /** Like `write`, after waiting for the write lock. */
  queueWrite<T>(work: () => T): Promise<T> {
    return this.withWriteLock(() => this.write(work));
  }

  readPragma(pragma: 'data_version' | 'schema_version' | 'user_version'): number {
    return this.get<Record<string, number>>(`PRAGMA ${pragma}`)?.[pragma] ?? 0;
  }

  /**
   * A number that changes when another process has written. SQLite's `data_version` also changes with each commit of
   * our own writer thread, which would clear a server's cache every time. So commands increment `user_version` when
   * they write, and a server watches that.
   */
  externalVersion(): number {
    return this.#pinnedVersion ?? this.readPragma(this.options.isCommand ? 'data_version' : 'user_version');
  }

  /** Pins this connection's reads to the current state of the database, until the returned function is called. */
  pinReads(): () => void {
    this.run('BEGIN');
    const unpin = (): void => {
      this.#pinnedVersion = undefined;
      this.#rollBack();
    };
    try {
      // A read transaction takes its snapshot at the first read.
      this.#pinnedVersion = this.externalVersion();
      return unpin;
    } catch (error) {
      unpin();
      throw error;
    }
  }

  /** Copies the WAL into the main file. A disk error is ignored, as the data is still safe in the WAL. */
  checkpoint(): void {
    try {
      this.exec('PRAGMA wal_checkpoint(PASSIVE)');
    } catch (error) {
      if (!hasCode(error, 'unavailable')) throw error;
    }
  }

  /** Opens a read-only connection that sees the data as of its first read. Release it with `closeSnapshot`. */
  openSnapshot(): Connection {
    this.#open();
    const snapshot = this.#idleSnapshots.pop() ?? new Connection(this.options);
    snapshot.exec('PRAGMA query_only = ON; BEGIN');
    return snapshot;
  }

  /** Ends a snapshot and pools its connection: the binding frees a closed one's files only at garbage collection. */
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

function translateErrors<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw translateError(error);
  }
}

/** Turns SQLite's errors about the disk or a lock into `unavailable`. Other errors are returned unchanged. */
function translateError(cause: unknown): unknown {
  if (!UNAVAILABLE.has(resultCodeOf(cause))) return cause;
  return new DragomanError('unavailable', `The embedded database cannot be used: ${messageOf(cause)}`, { cause });
}
