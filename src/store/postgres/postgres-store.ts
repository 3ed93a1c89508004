import pLimit, { type LimitFunction } from 'p-limit';
import { type Condition, parseFilter } from '../query/condition.ts';
import { parseQuery } from '../query/parse-query.ts';
import { allBlobs, type BlobReader, SqlBlobs } from '../sql/blobs.ts';
import { type RecordRow, storedOf } from '../sql/record-row.ts';
import { type Sql, sql } from '../sql/sql.ts';
import type { Blobs, Collection, CommitOptions, Filter, Query, SnapshotItem, Store, Stored, Write } from '../store.ts';
import { Catalog, readCatalog } from './catalog.ts';
import { commitWrites } from './commit.ts';
import { Database } from './database.ts';
import { lockSql } from './locks.ts';
import { BatchReader } from './reader.ts';
import { setUp } from './schema.ts';
import { QueryRunner } from './search.ts';
import type { Session } from './session.ts';
import { PostgresSignals } from './signals.ts';
import { parseUrl } from './url.ts';

const PING_TIMEOUT_MS = 5000;

export async function openPostgresStore(url: string): Promise<Store> {
  const database = new Database(parseUrl(url));
  try {
    const catalog = new Catalog(database, await setUp(database));
    await catalog.refresh();
    return new PostgresStore(database, catalog);
  } catch (error) {
    await database.close();
    throw error;
  }
}

class PostgresStore implements Store {
  readonly exclusive = false;
  readonly blobs: Blobs;
  readonly signals: PostgresSignals;
  readonly #database: Database;
  readonly #catalog: Catalog;
  readonly #reader: BatchReader;
  /** Long scans and the commits of jobs each get only a share of the pool, so that requests find a connection. */
  readonly #limitScans: LimitFunction;
  readonly #limitBackground: LimitFunction;

  constructor(database: Database, catalog: Catalog) {
    this.blobs = new SqlBlobs(blobReader(database, database), (...statements) => writeBlob(database, statements));
    this.signals = new PostgresSignals(database);
    this.#database = database;
    this.#catalog = catalog;
    this.#reader = new BatchReader(database);
    this.#limitScans = pLimit(Math.floor(database.settings.poolSize / 4));
    this.#limitBackground = pLimit(Math.floor(database.settings.poolSize / 2));
  }

  async prepare(collections: readonly Collection<unknown>[]): Promise<void> {
    for (const collection of collections) await this.#catalog.prepare(collection);
  }

  async get<T>(collection: Collection<T>, id: string): Promise<Stored<T> | undefined> {
    return (await this.getMany(collection, [id]))[0];
  }

  async getMany<T>(collection: Collection<T>, ids: readonly string[]): Promise<(Stored<T> | undefined)[]> {
    return this.#reader.read(await this.#catalog.tableOf(collection), ids);
  }

  async query<T>(collection: Collection<T>, query: Query): Promise<Stored<T>[]> {
    const request = parseQuery(query);
    return (await this.#runnerOf(collection, request.condition)).page(request);
  }

  async reserve<T, R>(collection: Collection<T>, query: Query, use: (records: Stored<T>[]) => Promise<R>): Promise<R> {
    const request = parseQuery(query);
    return (await this.#runnerOf(collection, request.condition)).reserve(request, use);
  }

  async count(collection: Collection<unknown>, filter: Filter): Promise<number> {
    return (await this.#runnerOf(collection, parseFilter(filter))).count();
  }

  commit(writes: readonly Write[], { urgent }: CommitOptions = {}): Promise<string> {
    const commit = (): Promise<string> => commitWrites(this.#database, this.#catalog, writes);
    return urgent ? commit() : this.#limitBackground(commit);
  }

  async *snapshot(): AsyncGenerator<SnapshotItem> {
    const session = await this.#database.begin('REPEATABLE READ', 0);
    try {
      for (const { name, collection } of await readCatalog(this.#database, session)) {
        for await (const row of session.cursor<RecordRow>(sql`SELECT id, revision, json FROM ${name}`)) {
          const { id, data } = storedOf(row);
          yield { kind: 'record', collection, id, data };
        }
      }
      yield* allBlobs(blobReader(this.#database, session));
    } finally {
      await session.rollBack();
    }
  }

  async ping(): Promise<void> {
    await this.#database.run(sql`SELECT`, PING_TIMEOUT_MS);
  }

  close(): Promise<void> {
    this.signals.close();
    return this.#database.close();
  }

  async #runnerOf<T>(collection: Collection<T>, condition: Condition): Promise<QueryRunner<T>> {
    return new QueryRunner(this.#database, await this.#catalog.tableOf(collection), condition, this.#limitScans);
  }
}

function blobReader(database: Database, reader: Pick<Session, 'run'>): BlobReader {
  return { uploads: database.name('uploads'), chunks: database.name('chunks'), select: (select) => reader.run(select) };
}

/** A chunk is one statement with bound bytes. Several statements take a lock, in case two servers write the same id. */
async function writeBlob(database: Database, statements: Sql[]): Promise<void> {
  const [only] = statements;
  if (only && statements.length === 1) await database.run(only);
  else await database.script(lockSql(database, 'blobs'), ...statements);
}
