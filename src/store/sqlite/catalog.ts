import { setImmediate as nextTurn } from 'node:timers/promises';
import { difference, EMPTY_LAYOUT, isEmpty, type Layout, union } from '../layout.ts';
import type { Collection } from '../store.ts';
import { checkCollectionName } from '../writes.ts';
import type { Connection } from './connection.ts';
import { indexRow } from './rows.ts';
import { Tables } from './tables.ts';

export const CATALOG_SCHEMA =
  'CREATE TABLE IF NOT EXISTS collections (name TEXT PRIMARY KEY, written TEXT NOT NULL, ready TEXT NOT NULL)';

const BACKFILL_SLICE_MS = 5;

export function readCatalog(connection: Connection): Map<string, Tables> {
  const rows = connection.all<Record<'name' | 'written' | 'ready', string>>('SELECT * FROM collections ORDER BY name');
  return new Map(rows.map((it) => [it.name, new Tables(it.name, JSON.parse(it.written), JSON.parse(it.ready))]));
}

/**
 * Tracks the tables and indexes of each collection, creates missing ones, and backfills new indexes. The layouts are
 * stored in the database, so every process maintains every index, including those that it did not declare.
 */
export class Catalog {
  readonly #connection: Connection;
  readonly #declared = new WeakSet<Collection<unknown>>();
  readonly #backfilling = new Map<string, Promise<void>>();
  #tables: Map<string, Tables> | undefined;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  /** Drops the cached layouts, so that they are read from the database again. */
  invalidate(): void {
    this.#tables = undefined;
  }

  /** The tables of a declared collection. */
  tables(name: string): Tables {
    return this.#find(name) ?? new Tables(name, EMPTY_LAYOUT, EMPTY_LAYOUT);
  }

  isDeclared(collection: Collection<unknown>): boolean {
    return this.#declared.has(collection);
  }

  /**
   * Creates the collection's missing tables and indexes. Existing records are backfilled in the background, and queries
   * do not use a new index until that is done.
   */
  async declare(collection: Collection<unknown>): Promise<void> {
    const { name } = collection;
    checkCollectionName(name);
    const known = this.#find(name);
    if (!known || !isEmpty(difference(collection, known.written))) await this.#change(() => this.#extend(collection));
    this.#declared.add(collection);
    // A failed backfill only makes queries slower. It restarts at the next declaration or `prepare`.
    this.backfill(name).catch(() => {});
  }

  /** Resolves when all indexes of the collection cover all its records. */
  async backfill(name: string): Promise<void> {
    while (!isEmpty(pendingOf(this.tables(name)))) {
      const running =
        this.#backfilling.get(name) ?? this.#backfillPending(name).finally(() => this.#backfilling.delete(name));
      this.#backfilling.set(name, running);
      await running;
    }
  }

  #find(name: string): Tables | undefined {
    this.#tables ??= readCatalog(this.#connection);
    return this.#tables.get(name);
  }

  /**
   * Runs a change of layout in a write transaction. The layouts are reread, as another process may have changed them.
   */
  #change(work: () => void): Promise<void> {
    return this.#connection.withWriteLock(() => {
      this.invalidate();
      try {
        this.#connection.write(work);
      } finally {
        this.invalidate();
      }
    });
  }

  #extend({ name, indexes = [], lookups = [], words = [] }: Collection<unknown>): void {
    const tables = this.tables(name);
    const written = union(tables.written, { indexes, lookups, words });
    this.#connection.exec(tables.extendSql(written));
    const hasRecords = this.#connection.get(`SELECT 1 FROM ${tables.keys} LIMIT 1`);
    this.#save(name, written, hasRecords ? tables.ready : written);
  }

  async #backfillPending(name: string): Promise<void> {
    const tables = this.tables(name);
    for (let after: number | undefined = 0; after !== undefined; ) {
      await nextTurn();
      const from: number = after;
      after = await this.#connection.queueWrite(() => this.#backfillSlice(tables, from));
    }
    await this.#change(() => {
      const { written, ready } = this.tables(name);
      this.#save(name, written, union(ready, tables.written));
    });
  }

  /**
   * Indexes records after the key `after` for a few milliseconds. Returns the last key done, or undefined at the end.
   */
  #backfillSlice(tables: Tables, after: number): number | undefined {
    const pending = pendingOf(tables);
    const sliceEnd = performance.now() + BACKFILL_SLICE_MS;
    const next = `SELECT key, json FROM ${tables.records} WHERE key > ? ORDER BY key LIMIT 1`;
    let key = after;
    do {
      const row = this.#connection.get<{ key: number; json: string }>(next, key);
      if (!row) return undefined;
      key = row.key;
      indexRow(this.#connection, tables, pending, key, JSON.parse(row.json));
    } while (performance.now() < sliceEnd);
    return key;
  }

  #save(name: string, written: Layout, ready: Layout): void {
    this.#connection.run(
      'REPLACE INTO collections VALUES (?, ?, ?)',
      name,
      JSON.stringify(written),
      JSON.stringify(ready),
    );
  }
}

/** The indexes that still need a backfill. */
function pendingOf({ written, ready }: Tables): Layout {
  return difference(written, ready);
}
