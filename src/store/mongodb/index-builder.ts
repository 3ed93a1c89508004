import { MongoClientClosedError, type Collection as MongoCollection, MongoNotConnectedError } from 'mongodb';
import { messageOf } from '../../base/errors.ts';
import type { Logger } from '../../base/log.ts';
import { hasServerCode, READ_TIMEOUT_MS } from './errors.ts';
import type { Index } from './indexes.ts';

const NAMESPACE_NOT_FOUND = 26;
/** MongoDB's limit for one collection. */
const MAX_INDEXES = 64;
/** Lookups leave the last few to compound indexes, which Dragoman's own lists need. */
const MAX_INDEXES_FOR_LOOKUPS = 58;
const RETRY_MS = 60_000;

/** Builds the indexes of one collection in the background. They affect only speed, so a failure is logged, not thrown. */
export class IndexBuilder {
  readonly #target: MongoCollection;
  readonly #log: Logger | undefined;
  readonly #known = new Set<string>();
  readonly #ready = new Set<string>();
  #pending: Index[] = [];
  #building: Promise<void> | undefined;
  #retryAt = 0;

  constructor(target: MongoCollection, log: Logger | undefined) {
    this.#target = target;
    this.#log = log;
  }

  isReady({ description }: Index): boolean {
    return this.#ready.has(description.name);
  }

  /** Builds those of the indexes that are missing, and any that failed over a minute ago. Resolves when that ends. */
  async build(indexes: readonly Index[]): Promise<void> {
    for (const index of indexes) {
      if (!this.#known.has(index.description.name)) this.#pending.push(index);
      this.#known.add(index.description.name);
    }
    if (this.#pending.length > 0 && performance.now() >= this.#retryAt) this.#building ??= this.#buildPending();
    await this.#building;
  }

  async #buildPending(): Promise<void> {
    try {
      while (this.#pending.length > 0) {
        const indexes = [...this.#pending];
        await this.#create(indexes);
        this.#pending = this.#pending.slice(indexes.length);
      }
    } catch (error) {
      this.#retryAt = performance.now() + RETRY_MS;
      // The store is closing. MongoDB finishes a build that it has begun.
      if (error instanceof MongoClientClosedError || error instanceof MongoNotConnectedError) return;
      const fields = { collection: this.#target.collectionName, cause: messageOf(error) };
      this.#log?.warn(fields, 'Cannot build MongoDB indexes. Queries are slower until a later attempt succeeds');
    } finally {
      this.#building = undefined;
    }
  }

  async #create(indexes: Index[]): Promise<void> {
    const collection = this.#target.collectionName;
    const present = await this.#presentNames();
    const missing: Index['description'][] = [];
    for (const { description, isLookup } of indexes) {
      if (present.includes(description.name)) continue;
      const limit = isLookup ? MAX_INDEXES_FOR_LOOKUPS : MAX_INDEXES;
      // A collection that does not exist yet will have the index on `_id`.
      if (Math.max(present.length, 1) + missing.length < limit) missing.push(description);
      else {
        this.#log?.warn(
          { collection, key: description.key },
          `MongoDB allows ${MAX_INDEXES} indexes on a collection, so this one is not built and its queries are slower. ` +
            'Drop the indexes of properties that are no longer indexed, and restart',
        );
      }
    }
    const names = missing.map(({ name }) => name);
    if (missing.length > 0) {
      // A build on an empty collection ends at once, and is not worth a line in the log.
      const hasData =
        present.length > 0 && (await this.#target.findOne({}, { projection: { _id: 1 }, maxTimeMS: READ_TIMEOUT_MS }));
      if (hasData) this.#log?.info({ collection, indexes: names }, 'Building MongoDB indexes');
      // By default a build waits for every voting member, and so for as long as one is down.
      await this.#target.createIndexes(missing, { commitQuorum: 'majority' });
      if (hasData) this.#log?.info({ collection, indexes: names }, 'Built MongoDB indexes');
    }
    for (const name of [...present, ...names]) this.#ready.add(name);
  }

  async #presentNames(): Promise<string[]> {
    try {
      return (await this.#target.listIndexes({ maxTimeMS: READ_TIMEOUT_MS }).toArray()).map(({ name }) => name);
    } catch (error) {
      if (hasServerCode(error, NAMESPACE_NOT_FOUND)) return [];
      throw error;
    }
  }
}
