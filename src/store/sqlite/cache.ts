import { LRUCache } from 'lru-cache';
import { escapeText } from '../query/text.ts';
import type { Stored } from '../store.ts';
import type { Catalog } from './catalog.ts';
import type { Connection } from './connection.ts';
import { type Row, selectRows, storedOf } from './rows.ts';
import type { Tables } from './tables.ts';

/** In characters of JSON. */
const CACHE_SIZE = 16_000_000;
const ENTRY_OVERHEAD = 300;
const COUNTS_PER_COLLECTION = 100;

/** Reads records, and keeps the recently read ones parsed. It also remembers which were absent. */
export class RecordCache {
  readonly #connection: Connection;
  readonly #catalog: Catalog;
  readonly #entries = new LRUCache<string, { stored: Stored<unknown> | undefined }>({
    maxSize: CACHE_SIZE,
    maxEntrySize: CACHE_SIZE / 4,
  });
  readonly #counts = new Map<string, LRUCache<string, number>>();
  #dataVersion: number | undefined;

  constructor(connection: Connection, catalog: Catalog) {
    this.#connection = connection;
    this.#catalog = catalog;
  }

  /** Drops all that is remembered if another process has committed since the last call. */
  refresh(): void {
    const version = this.#connection.get<{ data_version: number }>('PRAGMA data_version')?.data_version;
    if (version === this.#dataVersion) return;
    this.#dataVersion = version;
    this.#entries.clear();
    this.#counts.clear();
    this.#catalog.forget();
  }

  read<T>(tables: Tables, escapedId: string): Stored<T> | undefined {
    const key = `${tables.name}/${escapedId}`;
    let entry = this.#entries.get(key);
    if (!entry) {
      const row = this.#connection.get<Row>(`${selectRows(tables)} WHERE id = ?`, escapedId);
      entry = { stored: row && storedOf(row) };
      this.#entries.set(key, entry, { size: ENTRY_OVERHEAD + key.length + (row?.json.length ?? 0) });
    }
    return entry.stored as Stored<T> | undefined;
  }

  /** Every page of a list asks for the same total, which holds until the collection is next written. */
  count(tables: Tables, key: string, compute: () => number): number {
    const counts = this.#counts.get(tables.name) ?? new LRUCache<string, number>({ max: COUNTS_PER_COLLECTION });
    const count = counts.get(key) ?? compute();
    this.#counts.set(tables.name, counts.set(key, count));
    return count;
  }

  forget(tables: Tables, id: string): void {
    this.#counts.delete(tables.name);
    this.#entries.delete(`${tables.name}/${escapeText(id)}`);
  }
}
