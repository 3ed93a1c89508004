import type { Db, IndexDescription, Collection as MongoCollection } from 'mongodb';
import { EMPTY_LAYOUT, identifierOf, requiredPaths, union } from '../layout.ts';
import type { Collection } from '../store.ts';
import { checkCollectionName } from '../writes.ts';
import { fieldOf, type RecordDocument } from './documents.ts';
import { hasServerCode } from './errors.ts';

export type Records = MongoCollection<RecordDocument>;

export const RECORDS_PREFIX = 'records.';

const NAMESPACE_EXISTS = 48;

/** Creates each MongoDB collection and its indexes once in this process. A failure is retried at the next use. */
export class Catalog {
  readonly #database: Db;
  readonly #made = new Map<string, Promise<unknown>>();
  readonly #declared = new WeakSet<Collection<unknown>>();

  constructor(database: Db) {
    this.#database = database;
  }

  /** The MongoDB collection, created if needed. Its indexes are built in the background, as they affect only speed. */
  async records(collection: Collection<unknown>): Promise<Records> {
    const records = await this.#recordsNamed(collection.name);
    if (!this.#declared.has(collection)) {
      this.#declared.add(collection);
      this.index(collection).catch(() => this.#declared.delete(collection));
    }
    return records;
  }

  /** Creates the collection's indexes and waits for them. */
  async index(collection: Collection<unknown>): Promise<void> {
    const records = await this.#recordsNamed(collection.name);
    const indexes = indexesOf(collection);
    const key = JSON.stringify([collection.name, indexes]);
    if (indexes.length > 0) await this.#once(key, () => records.createIndexes(indexes));
  }

  /** Creates a collection if it is missing. A snapshot transaction cannot do that, so call this before one. */
  async create(name: string): Promise<void> {
    await this.#once(name, () =>
      this.#database.createCollection(name).catch((error) => {
        if (!hasServerCode(error, NAMESPACE_EXISTS)) throw error;
      }),
    );
  }

  async #recordsNamed(name: string): Promise<Records> {
    checkCollectionName(name);
    await this.create(RECORDS_PREFIX + name);
    return this.#database.collection(RECORDS_PREFIX + name);
  }

  #once(key: string, make: () => Promise<unknown>): Promise<unknown> {
    const making =
      this.#made.get(key) ??
      make().catch((error) => {
        this.#made.delete(key);
        throw error;
      });
    this.#made.set(key, making);
    return making;
  }
}

function indexesOf(collection: Collection<unknown>): IndexDescription[] {
  const layout = union(EMPTY_LAYOUT, collection);
  const compound = layout.indexes.map((paths) =>
    indexOn([...paths, '_id'], paths.length > 1 ? requiredPaths(paths, layout) : []),
  );
  return [...compound, ...[...layout.lookups, ...layout.words].map((path) => indexOn([path], [path]))];
}

/** Describes an index. With exactly one `required` path it is partial, and omits the records that lack that path. */
function indexOn(paths: readonly string[], required: readonly string[]): IndexDescription {
  const key = Object.fromEntries(paths.map((path) => [fieldOf(path), 1]));
  const [only] = required;
  if (only === undefined || required.length > 1) return { key, name: identifierOf(...paths) };
  return {
    key,
    name: `${identifierOf(...paths)}_some`,
    partialFilterExpression: { [fieldOf(only)]: { $exists: true } },
  };
}
