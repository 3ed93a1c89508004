import { LRUCache } from 'lru-cache';
import { escapeText } from '../query/text.ts';
import type { Stored } from '../store.ts';
import type { Catalog } from './catalog.ts';
import type { Connection } from './connection.ts';
import { type Row, selectRows, storedOf } from './rows.ts';
import type { Tables } from './tables.ts';
import { Totals } from './totals.ts';

/** In characters of JSON. */
const CACHE_SIZE = 16_000_000;
const ENTRY_OVERHEAD = 300;

/** Reads records, and keeps the recently read ones parsed. It also remembers which were absent. */
export class RecordCache {
  readonly #connection: Connection;
  readonly #catalog: Catalog;
  readonly #entries = new LRUCache<string, { stored: Stored<unknown> | undefined }>({
    maxSize: CACHE_SIZE,
    maxEntrySize: CACHE_SIZE / 4,
  });
  readonly #totals = new Map<string, Totals>();
  #isFresh = false;
  #version: number | undefined;

  constructor(connection: Connection, catalog: Catalog) {
    this.#connection = connection;
    this.#catalog = catalog;
  }

  readonly #expire = (): void => {
    this.#isFresh = false;
  };

  /** Asking takes a file lock, so the reads of one run of the event loop, such as one request's, share an answer. */
  refreshOnce(): void {
    if (this.#isFresh) return;
    this.refresh();
    this.#isFresh = true;
    queueMicrotask(() => process.nextTick(this.#expire));
  }

  /** Drops all that is remembered if another process has committed since the last call. */
  refresh(): void {
    const version = this.#connection.outsideVersion();
    if (version === this.#version) return;
    this.#version = version;
    this.clear();
  }

  clear(): void {
    this.#entries.clear();
    this.#totals.clear();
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

  totalsOf({ name }: Tables): Totals {
    const totals = this.#totals.get(name) ?? new Totals();
    this.#totals.set(name, totals);
    return totals;
  }

  /** For each record that is written or deleted. */
  forget(collection: string, id: string, key: number): void {
    this.#totals.get(collection)?.noteWrite(key);
    this.#entries.delete(`${collection}/${escapeText(id)}`);
  }
}
