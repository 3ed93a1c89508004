import { LRUCache } from 'lru-cache';
import { escapeText } from '../query/text.ts';
import { type RecordRow, storedOf } from '../sql/record-row.ts';
import type { Stored } from '../store.ts';
import type { Catalog } from './catalog.ts';
import type { Connection } from './connection.ts';
import { CountCache } from './count-cache.ts';
import type { Tables } from './tables.ts';

/** In characters of JSON. */
const CACHE_SIZE = 16_000_000;
const ENTRY_OVERHEAD = 300;
/** For how long one check for the writes of other processes serves, within a turn of the event loop. */
const FRESH_MS = 1;

type Entry = { stored: Stored<unknown> | undefined };

/**
 * A read-through LRU cache of parsed records, which also caches that a record is absent. This process's commits
 * invalidate or replace single entries; a commit by another process clears everything.
 */
export class RecordCache {
  readonly #connection: Connection;
  readonly #catalog: Catalog;
  readonly #entries = new LRUCache<string, Entry>({
    maxSize: CACHE_SIZE,
    maxEntrySize: CACHE_SIZE / 4,
  });
  readonly #counts = new Map<string, CountCache>();
  #freshUntil = 0;
  #version: number | undefined;

  constructor(connection: Connection, catalog: Catalog) {
    this.#connection = connection;
    this.#catalog = catalog;
  }

  readonly #expire = (): void => {
    this.#freshUntil = 0;
  };

  /** Calls `refresh` unless that has just been done. The check takes a file lock, so consecutive reads share it. */
  refreshOnce(): void {
    if (performance.now() < this.#freshUntil) return;
    this.refresh();
    if (this.#freshUntil === 0) setImmediate(this.#expire);
    this.#freshUntil = performance.now() + FRESH_MS;
  }

  /** Clears the cache if another process has committed since the last call. */
  refresh(): void {
    const version = this.#connection.externalVersion();
    if (version === this.#version) return;
    this.#version = version;
    this.clear();
  }

  clear(): void {
    this.#entries.clear();
    this.#counts.clear();
    this.#catalog.invalidate();
  }

  read<T>(tables: Tables, escapedId: string): Stored<T> | undefined {
    const entry =
      this.#entries.get(keyOf(tables.name, escapedId)) ??
      this.#add(tables, escapedId, this.#connection.get(tables.statements.readRecord, escapedId));
    return entry.stored as Stored<T> | undefined;
  }

  /** Like `read`, with one statement for all the records that are not cached. */
  readMany<T>(tables: Tables, escapedIds: string[]): (Stored<T> | undefined)[] {
    const entries = escapedIds.map((id) => this.#entries.get(keyOf(tables.name, id)));
    const missing = escapedIds.filter((_, at) => !entries[at]);
    const select = tables.statements.readRecords;
    const rows = missing.length > 0 ? this.#connection.all<RecordRow>(select, JSON.stringify(missing)) : [];
    const byId = new Map(rows.map((row) => [row.id, row]));
    return escapedIds.map(
      (id, at) => (entries[at] ?? this.#add(tables, id, byId.get(id))).stored as Stored<T> | undefined,
    );
  }

  /** A record if it is cached. */
  peek(collection: string, id: string): Stored<unknown> | undefined {
    return this.#entries.peek(keyOf(collection, escapeText(id)))?.stored;
  }

  countsOf({ name }: Tables): CountCache {
    const counts = this.#counts.get(name) ?? new CountCache();
    this.#counts.set(name, counts);
    return counts;
  }

  /** Call this for each record that is written or deleted. `key` is its row's integer key. */
  invalidate(collection: string, id: string, key: number): void {
    this.#counts.get(collection)?.noteWrite(key);
    this.#entries.delete(keyOf(collection, escapeText(id)));
  }

  /** Caches a record that has just been written, and whose JSON has `characters`. */
  keep(collection: string, stored: Stored<unknown>, characters: number): void {
    this.#set(keyOf(collection, escapeText(stored.id)), { stored }, characters);
  }

  #add({ name }: Tables, escapedId: string, row: RecordRow | undefined): Entry {
    return this.#set(keyOf(name, escapedId), { stored: row && storedOf(row) }, row?.json.length ?? 0);
  }

  #set(key: string, entry: Entry, characters: number): Entry {
    this.#entries.set(key, entry, { size: ENTRY_OVERHEAD + key.length + characters });
    return entry;
  }
}

function keyOf(collection: string, escapedId: string): string {
  return `${collection}/${escapedId}`;
}
