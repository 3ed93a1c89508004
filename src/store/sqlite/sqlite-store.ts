import { closeSync, existsSync, mkdirSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { DragomanError, messageOf } from '../../base/errors.ts';
import { parseFilter } from '../query/condition.ts';
import { parseQuery } from '../query/parse-query.ts';
import { escapeText } from '../query/text.ts';
import { allBlobs } from '../sql/blobs.ts';
import { type RecordRow, storedOf } from '../sql/record-row.ts';
import type { Blobs, Collection, CommitOptions, Filter, Query, SnapshotItem, Store, Stored, Write } from '../store.ts';
import { BLOB_SCHEMA, blobReader, sqliteBlobs } from './blobs.ts';
import { RecordCache } from './cache.ts';
import { CATALOG_SCHEMA, Catalog, readCatalog } from './catalog.ts';
import { Committer } from './committer.ts';
import { Connection, SETTINGS } from './connection.ts';
import { lockFolder } from './lock.ts';
import { QueryRunner } from './search.ts';
import type { Tables } from './tables.ts';
import { WriterThread } from './writer-thread.ts';

/** Opens or creates the embedded store in `folder`. With `server`, it also locks the folder against other servers. */
export function openSqliteStore(folder: string, server: boolean): Store {
  const file = createFile(folder);
  const lock = server ? lockFolder(folder) : undefined;
  let connection: Connection | undefined;
  try {
    connection = new Connection({ file, isCommand: !server });
    connection.exec([SETTINGS, CATALOG_SCHEMA, BLOB_SCHEMA].join(';'));
    return new SqliteStore(connection, lock);
  } catch (error) {
    connection?.close();
    lock?.close();
    throw error;
  }
}

/**
 * Creates the database file if needed. It holds credentials, so only its owner may read it; side files inherit that.
 */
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
  readonly #thread: WriterThread;
  readonly #committer: Committer;

  constructor(connection: Connection, lock: Connection | undefined) {
    this.exclusive = lock !== undefined;
    this.blobs = sqliteBlobs(connection);
    this.#connection = connection;
    this.#lock = lock;
    this.#catalog = new Catalog(connection);
    this.#cache = new RecordCache(connection, this.#catalog);
    this.#thread = new WriterThread(connection.options);
    this.#committer = new Committer(connection, this.#cache, this.#thread);
  }

  async prepare(collections: readonly Collection<unknown>[]): Promise<void> {
    for (const collection of collections) await this.#catalog.backfill((await this.#tablesOf(collection)).name);
  }

  async get<T>(collection: Collection<T>, id: string): Promise<Stored<T> | undefined> {
    return this.#cache.read(await this.#tablesOf(collection), escapeText(id));
  }

  async getMany<T>(collection: Collection<T>, ids: readonly string[]): Promise<(Stored<T> | undefined)[]> {
    return this.#cache.readMany(await this.#tablesOf(collection), ids.map(escapeText));
  }

  async pluck<T, K extends keyof T & string>(
    collection: Collection<T>,
    ids: readonly string[],
    member: K,
  ): Promise<(T[K] | undefined)[]> {
    const { statements } = await this.#tablesOf(collection);
    const values = [`$.${JSON.stringify(member)}`, JSON.stringify(ids.map(escapeText))];
    const row = this.#connection.get<{ found: string }>(statements.pluck, ...values);
    const found = new Map<number, T[K] | null>(JSON.parse(row?.found ?? '[]'));
    return ids.map((_, at) => found.get(at) ?? undefined);
  }

  async query<T>(collection: Collection<T>, query: Query): Promise<Stored<T>[]> {
    return (await this.#runnerOf(collection)).page(parseQuery(query));
  }

  async count(collection: Collection<unknown>, filter: Filter): Promise<number> {
    return (await this.#runnerOf(collection)).count(parseFilter(filter));
  }

  async commit(writes: readonly Write[], options: CommitOptions = {}): Promise<string> {
    for (const { collection } of writes)
      if (!this.#catalog.isDeclared(collection)) await this.#catalog.declare(collection);
    return this.#committer.commit(writes, options);
  }

  async *snapshot(): AsyncGenerator<SnapshotItem> {
    const snapshot = this.#connection.openSnapshot();
    try {
      for (const tables of readCatalog(snapshot).values()) {
        for (const row of snapshot.iterate<RecordRow>(tables.selectRecords)) {
          const { id, data } = storedOf(row);
          yield { kind: 'record', collection: tables.name, id, data };
        }
      }
      yield* allBlobs(blobReader(snapshot));
    } finally {
      this.#connection.closeSnapshot(snapshot);
    }
  }

  async ping(): Promise<void> {
    this.#cache.refresh();
  }

  async close(): Promise<void> {
    await this.#committer.drain();
    await this.#connection.withWriteLock(async () => {
      await this.#thread.close();
      // After a checkpoint the main file holds all data, and can be copied without the WAL.
      this.#connection.checkpoint();
      this.#connection.close();
    });
    this.#lock?.close();
  }

  async #tablesOf(collection: Collection<unknown>): Promise<Tables> {
    this.#cache.refreshOnce();
    if (!this.#catalog.isDeclared(collection)) await this.#catalog.declare(collection);
    return this.#catalog.tables(collection.name);
  }

  async #runnerOf<T>(collection: Collection<T>): Promise<QueryRunner<T>> {
    return new QueryRunner(this.#connection, await this.#tablesOf(collection), this.#cache);
  }
}
