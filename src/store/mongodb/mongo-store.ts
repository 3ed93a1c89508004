import type { Db } from 'mongodb';
import { parseFilter } from '../query/condition.ts';
import { parseQuery } from '../query/parse-query.ts';
import { escapeText } from '../query/text.ts';
import type { Collection, Filter, Query, SnapshotItem, Store, Stored, Write } from '../store.ts';
import { MongoBlobs } from './blobs.ts';
import { Catalog, RECORDS_PREFIX, type Records } from './catalog.ts';
import { commitWrites } from './commit.ts';
import { connect } from './connect.ts';
import { type RecordDocument, storedOf } from './documents.ts';
import { readWithTimeout, translateErrors, translateIterationErrors } from './errors.ts';
import { countOf, pageOf, readMany } from './search.ts';

export async function openMongoStore(url: string): Promise<Store> {
  return new MongoStore(await connect(url));
}

class MongoStore implements Store {
  readonly exclusive = false;
  readonly blobs: MongoBlobs;
  readonly #database: Db;
  readonly #catalog: Catalog;

  constructor(database: Db) {
    this.blobs = new MongoBlobs(database);
    this.#database = database;
    this.#catalog = new Catalog(database);
  }

  async prepare(collections: readonly Collection<unknown>[]): Promise<void> {
    await translateErrors(() => Promise.all(collections.map((collection) => this.#catalog.index(collection))));
  }

  async get<T>(collection: Collection<T>, id: string): Promise<Stored<T> | undefined> {
    const document = await this.#read(collection, (records) => records.findOne({ _id: escapeText(id) }));
    return document ? storedOf(document) : undefined;
  }

  getMany<T>(collection: Collection<T>, ids: readonly string[]): Promise<(Stored<T> | undefined)[]> {
    return this.#read(collection, (records) => readMany<T>(records, ids));
  }

  query<T>(collection: Collection<T>, query: Query): Promise<Stored<T>[]> {
    return this.#read(collection, (records) => pageOf<T>(records, parseQuery(query)));
  }

  count(collection: Collection<unknown>, filter: Filter): Promise<number> {
    return this.#read(collection, (records) => countOf(records, parseFilter(filter)));
  }

  commit(writes: readonly Write[]): Promise<string> {
    return translateErrors(() => commitWrites(this.#database, this.#catalog, writes));
  }

  snapshot(): AsyncIterable<SnapshotItem> {
    return translateIterationErrors(this.#items());
  }

  async ping(): Promise<void> {
    await readWithTimeout(() => this.#database.command({ ping: 1 }));
  }

  close(): Promise<void> {
    return this.#database.client.close();
  }

  #read<R>(collection: Collection<unknown>, read: (records: Records) => Promise<R>): Promise<R> {
    return readWithTimeout(async () => read(await this.#catalog.records(collection)));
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
