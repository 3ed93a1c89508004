import { closeSync, existsSync, mkdirSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { DragomanError, hasCode, messageOf } from '../../base/errors.ts';
import { parseFilter } from '../query/condition.ts';
import { parseQuery } from '../query/request.ts';
import { escapeText } from '../query/text.ts';
import type { Blobs, Collection, Filter, Item, Query, Store, Stored, Write } from '../store.ts';
import { allBlobs, BLOB_SCHEMA, SqliteBlobs } from './blobs.ts';
import { RecordCache } from './cache.ts';
import { CATALOG_SCHEMA, Catalog, readCatalog } from './catalog.ts';
import { Committer } from './committer.ts';
import { Connection } from './connection.ts';
import { lockFolder } from './lock.ts';
import { type Row, selectRows, storedOf } from './rows.ts';
import { Search } from './search.ts';
import type { Tables } from './tables.ts';

const SETTINGS = `
  PRAGMA journal_mode = WAL;
  PRAGMA synchronous = FULL;
  PRAGMA foreign_keys = ON;
  PRAGMA cache_size = -32000;
  PRAGMA journal_size_limit = 64000000`;

export function openSqliteStore(folder: string, server: boolean): Store {
  const file = createFile(folder);
  const lock = server ? lockFolder(folder) : undefined;
  let connection: Connection | undefined;
  try {
    connection = new Connection(file);
    connection.exec([SETTINGS, CATALOG_SCHEMA, BLOB_SCHEMA].join(';'));
    return new SqliteStore(connection, lock);
  } catch (error) {
    connection?.close();
    lock?.close();
    throw error;
  }
}

/** The file holds credentials, so only its owner may read it. SQLite gives its side files the same mode. */
function createFile(folder: string): string {
  const file = join(folder, 'dragoman.db');
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    // Closing a file that this process already has open would release SQLite's locks on it.
    if (!existsSync(file)) closeSync(openSync(file, 'a', 0o600));
    return file;
  } catch (cause) {
    throw new DragomanError('unavailable', `Cannot use the data folder ${folder}: ${messageOf(cause)}`, { cause });
  }
}

class SqliteStore implements Store {
  readonly exclusive: boolean;
  readonly blobs: Blobs;
  readonly #connection: Connection;
  readonly #lock: Connection | undefined;
  readonly #catalog: Catalog;
  readonly #cache: RecordCache;
  readonly #committer: Committer;

  constructor(connection: Connection, lock: Connection | undefined) {
    this.exclusive = lock !== undefined;
    this.blobs = new SqliteBlobs(connection);
    this.#connection = connection;
    this.#lock = lock;
    this.#catalog = new Catalog(connection);
    this.#cache = new RecordCache(connection, this.#catalog);
    this.#committer = new Committer(connection, this.#catalog, this.#cache);
  }

  async prepare(collections: readonly Collection<unknown>[]): Promise<void> {
    for (const collection of collections) await this.#catalog.fill(this.#tablesOf(collection).name);
  }

  async get<T>(collection: Collection<T>, id: string): Promise<Stored<T> | undefined> {
    return this.#cache.read(this.#tablesOf(collection), escapeText(id));
  }

  async getMany<T>(collection: Collection<T>, ids: readonly string[]): Promise<(Stored<T> | undefined)[]> {
    const tables = this.#tablesOf(collection);
    return this.#connection.read(() => ids.map((id) => this.#cache.read(tables, escapeText(id))));
  }

  async query<T>(collection: Collection<T>, query: Query): Promise<Stored<T>[]> {
    return this.#search(collection).page(parseQuery(query));
  }

  async count(collection: Collection<unknown>, filter: Filter): Promise<number> {
    return this.#search(collection).count(parseFilter(filter));
  }

  async commit(writes: readonly Write[]): Promise<string> {
    for (const { collection } of writes) this.#catalog.declare(collection);
    return this.#committer.commit(writes);
  }

  async *snapshot(): AsyncGenerator<Item> {
    const snapshot = this.#connection.openSnapshot();
    try {
      for (const tables of readCatalog(snapshot).values()) {
        for (const row of snapshot.iterate<Row>(selectRows(tables))) {
          const { id, data } = storedOf(row);
          yield { kind: 'record', collection: tables.name, id, data };
        }
      }
      yield* allBlobs(snapshot);
    } finally {
      this.#connection.closeSnapshot(snapshot);
    }
  }

  async ping(): Promise<void> {
    this.#cache.refresh();
  }

  async close(): Promise<void> {
    this.#committer.flush();
    this.#checkpoint();
    this.#connection.close();
    this.#lock?.close();
  }

  /** Moves the log into the main file, so that the file alone is a whole copy. When it cannot, the log simply stays. */
  #checkpoint(): void {
    try {
      this.#connection.exec('PRAGMA wal_checkpoint(PASSIVE)');
    } catch (error) {
      if (!hasCode(error, 'unavailable')) throw error;
    }
  }

  #tablesOf(collection: Collection<unknown>): Tables {
    this.#cache.refreshOnce();
    this.#catalog.declare(collection);
    return this.#catalog.tables(collection.name);
  }

  #search<T>(collection: Collection<T>): Search<T> {
    return new Search(this.#connection, this.#tablesOf(collection), this.#cache);
  }
}
