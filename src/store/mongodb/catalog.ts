import type { Db, Collection as MongoCollection } from 'mongodb';
import type { Logger } from '../../base/log.ts';
import { EMPTY_LAYOUT, type Layout, union } from '../layout.ts';
import type { ParsedQuery } from '../query/parse-query.ts';
import type { Collection } from '../store.ts';
import { checkCollectionName } from '../writes.ts';
import type { RecordDocument } from './documents.ts';
import { hasServerCode, readWithTimeout, withTimeout } from './errors.ts';
import { IndexBuilder } from './index-builder.ts';
import { filterIndexesOf, type Index, sortIndexOf } from './indexes.ts';
import { pathsOf } from './selector.ts';

export type Records = MongoCollection<RecordDocument>;

export const RECORDS_PREFIX = 'records.';

const NAMESPACE_EXISTS = 48;
/** How long `prepare` waits. The builds go on afterwards. */
const PREPARE_TIMEOUT_MS = 15_000;

/** `layout` merges the declarations of all the `Collection` objects that have the same name. */
type CatalogEntry = { records: Records; builder: IndexBuilder; layout: Layout };

/** Keeps track of the MongoDB collections and their indexes. */
export class Catalog {
  readonly #database: Db;
  readonly #log: Logger | undefined;
  readonly #entries = new Map<string, CatalogEntry>();
  readonly #declared = new WeakSet<Collection<unknown>>();
  readonly #created = new Map<string, Promise<unknown>>();

  constructor(database: Db, log: Logger | undefined) {
    this.#database = database;
    this.#log = log;
  }

  /** The MongoDB collection, which may not exist yet: a read must not need the right to create it. */
  records(collection: Collection<unknown>): Records {
    return this.#declare(collection).records;
  }

  /** Waits for the collections' indexes, but not for long: a build on much data, or without a quorum, can take hours. */
  async prepare(collections: readonly Collection<unknown>[]): Promise<void> {
    const building = new Set(collections.map((collection) => this.#declare(collection)));
    const builds = [...building].map((entry) => entry.builder.build([]).then(() => building.delete(entry)));
    await withTimeout(PREPARE_TIMEOUT_MS, 'build the indexes', () => Promise.all(builds)).catch(() => {
      const fields = { collections: [...building].map(({ records }) => records.collectionName) };
      this.#log?.warn(fields, 'MongoDB is still building indexes. Queries are slower until it has finished');
    });
  }

  /** Whether an index is sure to serve the query's sort now. If one is promised and missing, this starts to build it. */
  servesSort(collection: Collection<unknown>, query: ParsedQuery): boolean {
    if (query.sort.length === 1) return true;
    const { layout, builder } = this.#declare(collection);
    const index = sortIndexOf(layout, query);
    if (!index) return false;
    void builder.build([index]);
    // If a lookup holds an array in any record, MongoDB cannot use one index both to filter and to sort by it.
    const isFiltered = pathsOf(query.condition).includes(query.sort[0]?.path ?? '');
    return builder.isReady(index) && !(index.isLookup && isFiltered);
  }

  /** Creates a collection if it is missing. A snapshot transaction cannot do that, so call this before one. */
  async create(name: string): Promise<void> {
    if (!this.#created.has(name)) {
      const create = (): Promise<unknown> =>
        this.#database.createCollection(name).catch((error) => {
          if (!hasServerCode(error, NAMESPACE_EXISTS)) throw error;
        });
      const creating = readWithTimeout(create).catch((error) => {
        this.#created.delete(name);
        throw error;
      });
      this.#created.set(name, creating);
    }
    await this.#created.get(name);
  }

  /** A builder for a collection that holds no records, such as the guards. */
  builderFor(name: string): IndexBuilder {
    return new IndexBuilder(this.#database.collection(name), this.#log);
  }

  #declare(collection: Collection<unknown>): CatalogEntry {
    const entry = this.#entries.get(collection.name) ?? this.#add(collection.name);
    let indexes: Index[] = [];
    if (!this.#declared.has(collection)) {
      this.#declared.add(collection);
      entry.layout = union(entry.layout, collection);
      indexes = filterIndexesOf(collection);
    }
    void entry.builder.build(indexes);
    return entry;
  }

  #add(name: string): CatalogEntry {
    checkCollectionName(name);
    const records = this.#database.collection<RecordDocument>(RECORDS_PREFIX + name);
    const entry = { records, builder: this.builderFor(records.collectionName), layout: EMPTY_LAYOUT };
    this.#entries.set(name, entry);
    return entry;
  }
}
