import { DatabaseSync, type DatabaseSyncInstance, type StatementSyncInstance } from '@photostructure/sqlite';
import { LRUCache } from 'lru-cache';
import { DragomanError, messageOf } from '../../base/errors.ts';
import type { OrderKey } from '../query/values.ts';

export type SqlValue = OrderKey | null;

const BUSY_TIMEOUT_MS = 5000;

/** Busy, locked, out of memory, read-only, I/O error, damaged, disk full, cannot open, not a database. */
const UNAVAILABLE = new Set([5, 6, 7, 8, 10, 11, 13, 14, 26]);

/** One connection to the database file, with its prepared statements. Faults of the disk come out as `unavailable`. */
export class Connection {
  readonly #file: string;
  readonly #database: DatabaseSyncInstance;
  readonly #statements = new LRUCache<string, StatementSyncInstance>({ max: 500 });
  readonly #idleSnapshots: Connection[] = [];

  constructor(file: string) {
    this.#file = file;
    this.#database = guarded(() => new DatabaseSync(file, { timeout: BUSY_TIMEOUT_MS }));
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
    return this.#transaction('BEGIN IMMEDIATE', work);
  }

  /** Runs many reads under one lock, where each would take its own. */
  read<T>(work: () => T): T {
    return this.#transaction('BEGIN', work);
  }

  /** A second connection, which sees the data as it is at its first read, until it is given to `closeSnapshot`. */
  openSnapshot(): Connection {
    this.#open();
    const snapshot = this.#idleSnapshots.pop() ?? new Connection(this.#file);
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
    if (this.#database.isTransaction) this.exec('ROLLBACK');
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
