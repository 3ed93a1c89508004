import { setImmediate as nextTurn } from 'node:timers/promises';
import { difference, EMPTY_LAYOUT, isEmpty, type Layout, union } from '../layout.ts';
import type { Collection } from '../store.ts';
import { checkCollectionName } from '../writes.ts';
import type { Connection } from './connection.ts';
import { indexRow } from './rows.ts';
import { Tables } from './tables.ts';

export const CATALOG_SCHEMA =
  'CREATE TABLE IF NOT EXISTS collections (name TEXT PRIMARY KEY, written TEXT NOT NULL, ready TEXT NOT NULL)';

const FILL_SLICE_MS = 5;

export function readCatalog(connection: Connection): Map<string, Tables> {
  const rows = connection.all<Record<'name' | 'written' | 'ready', string>>('SELECT * FROM collections ORDER BY name');
  return new Map(rows.map((it) => [it.name, new Tables(it.name, JSON.parse(it.written), JSON.parse(it.ready))]));
}

/**
 * Knows each collection's tables, and adds to them. The layouts are kept in the database, so that every process keeps
 * up every index, also those that it has never heard of.
 */
export class Catalog {
  readonly #connection: Connection;
  readonly #declared = new WeakSet<Collection<unknown>>();
  readonly #filling = new Map<string, Promise<void>>();
  #tables: Map<string, Tables> | undefined;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  /** For when another process has written. */
  forget(): void {
    this.#tables = undefined;
  }

  /** The tables of a declared collection. */
  tables(name: string): Tables {
    return this.#find(name) ?? new Tables(name, EMPTY_LAYOUT, EMPTY_LAYOUT);
  }

  isDeclared(collection: Collection<unknown>): boolean {
    return this.#declared.has(collection);
  }

  /** Makes a collection usable at once. Older records enter new indexes in the background; until then queries scan. */
  async declare(collection: Collection<unknown>): Promise<void> {
    const { name } = collection;
    checkCollectionName(name);
    const known = this.#find(name);
    if (!known || !isEmpty(difference(collection, known.written))) await this.#change(() => this.#extend(collection));
    this.#declared.add(collection);
    // A fill that fails costs only speed, and starts again at the next declaration or `prepare`.
    this.fill(name).catch(() => {});
  }

  /** Resolves when all indexes of the collection cover all its records. */
  async fill(name: string): Promise<void> {
    while (!isEmpty(pendingOf(this.tables(name)))) {
      const filling = this.#filling.get(name) ?? this.#fillPending(name).finally(() => this.#filling.delete(name));
      this.#filling.set(name, filling);
      await filling;
    }
  }

  #find(name: string): Tables | undefined {
    this.#tables ??= readCatalog(this.#connection);
    return this.#tables.get(name);
  }

  /** Changes layouts, starting from what the database holds now. */
  #change(work: () => void): Promise<void> {
    return this.#connection.inTurn(() => {
      this.forget();
      try {
        this.#connection.write(work);
      } finally {
        this.forget();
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

  async #fillPending(name: string): Promise<void> {
    const tables = this.tables(name);
    for (let after: number | undefined = 0; after !== undefined; ) {
      await nextTurn();
      const from: number = after;
      after = await this.#connection.writeInTurn(() => this.#fillSlice(tables, from));
    }
    await this.#change(() => {
      const { written, ready } = this.tables(name);
      this.#save(name, written, union(ready, tables.written));
    });
  }

  /** Returns the last key done, or nothing at the end of the collection. */
  #fillSlice(tables: Tables, after: number): number | undefined {
    const pending = pendingOf(tables);
    const sliceEnd = performance.now() + FILL_SLICE_MS;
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

function pendingOf({ written, ready }: Tables): Layout {
  return difference(written, ready);
}
