import type { Db } from 'mongodb';
import type { Logger } from '../../base/log.ts';
import { parseFilter } from '../query/condition.ts';
import { parseQuery } from '../query/parse-query.ts';
import type { Collection, Filter, Query, SnapshotItem, Store, Stored, Write } from '../store.ts';
import { MongoBlobs } from './blobs.ts';
import { Catalog, RECORDS_PREFIX } from './catalog.ts';
import { Committer } from './commit.ts';
import { type Connection, connect } from './connect.ts';
import { type RecordDocument, storedOf } from './documents.ts';
import { readWithTimeout, translateIterationErrors, withTimeout } from './errors.ts';
import { BatchReader } from './reader.ts';
import { Reservations } from './reservations.ts';
import { countOf, pageOf } from './search.ts';
import { TransactionRunner } from './transaction.ts';

/** A health check must answer soon, so it does not wait out an election as other calls do. */
const PING_TIMEOUT_MS = 5000;

/** `log` is told of index builds and their failures. */
export async function openMongoStore(url: string, log?: Logger): Promise<Store> {
  return new MongoStore(await connect(url), log);
}

class MongoStore implements Store {
  readonly exclusive = false;
  readonly blobs: MongoBlobs;
  readonly #database: Db;
  readonly #catalog: Catalog;
  readonly #reader = new BatchReader();
  readonly #committer: Committer;
  readonly #reservations: Reservations;

  constructor({ database, hasBulkWrite }: Connection, log: Logger | undefined) {
    this.blobs = new MongoBlobs(database);
    this.#database = database;
    this.#catalog = new Catalog(database, log);
    this.#committer = new Committer(this.#catalog, this.#reader, new TransactionRunner(database, hasBulkWrite));
    this.#reservations = new Reservations(database, this);
  }

  prepare(collections: readonly Collection<unknown>[]): Promise<void> {
    return this.#catalog.prepare(collections);
  }

  async get<T>(collection: Collection<T>, id: string): Promise<Stored<T> | undefined> {
    return (await this.getMany(collection, [id]))[0];
  }

  async getMany<T>(collection: Collection<T>, ids: readonly string[]): Promise<(Stored<T> | undefined)[]> {
    return this.#reader.read(this.#catalog.records(collection), ids);
  }

  query<T>(collection: Collection<T>, query: Query): Promise<Stored<T>[]> {
    return readWithTimeout(() => {
      const request = parseQuery(query);
      return pageOf<T>(this.#catalog.records(collection), request, this.#catalog.servesSort(collection, request));
    });
  }

  reserve<T, R>(collection: Collection<T>, query: Query, use: (records: Stored<T>[]) => Promise<R>): Promise<R> {
    return this.#reservations.reserve(collection, query, use);
  }

  count(collection: Collection<unknown>, filter: Filter): Promise<number> {
    return readWithTimeout(() => countOf(this.#catalog.records(collection), parseFilter(filter)));
  }

  commit(writes: readonly Write[]): Promise<string> {
    return this.#committer.commit(writes);
  }

  snapshot(): AsyncIterable<SnapshotItem> {
    return translateIterationErrors(this.#items());
  }

  async ping(): Promise<void> {
    await withTimeout(PING_TIMEOUT_MS, 'answer', () => this.#database.command({ ping: 1 }));
  }

  close(): Promise<void> {
    return this.#database.client.close();
  }

  async *#items(): AsyncGenerator<SnapshotItem> {
    const session = this.#database.client.startSession({ snapshot: true });
    // The driver would otherwise put the client's read concern before the session's.
    const snapshot = { session, readConcern: 'snapshot' } as const;
    try {
      // The first read fixes the snapshot's time. List the collections again after it, to miss none that it covers.
      const [first] = await this.#collectionNames();
      if (first) await this.#database.collection(first).findOne({}, snapshot);
      for (const name of await this.#collectionNames()) {
        for await (const document of this.#database.collection<RecordDocument>(name).find({}, snapshot)) {
          const { id, data } = storedOf(document);
          yield { kind: 'record', collection: name.slice(RECORDS_PREFIX.length), id, data };
        }
      }
      yield* this.blobs.all(snapshot);
    } finally {
      await session.endSession();
    }
  }

  async #collectionNames(): Promise<string[]> {
    const collections = await this.#database.listCollections({}, { nameOnly: true }).toArray();
    return collections
      .map(({ name }) => name)
      .filter((name) => name.startsWith(RECORDS_PREFIX))
      .sort();
  }
}
