import { type Db, MongoBulkWriteError, type Collection as MongoCollection } from 'mongodb';
import { idOf, newId } from '../../base/ids.ts';
import type { Collection, Filter, Query, Store, Stored } from '../store.ts';
import { DUPLICATE_KEY, readWithTimeout } from './errors.ts';

const RESERVATIONS = 'reservations';

/** The reservations of a server that has died are ignored after this long. */
const RESERVATION_MS = 5000;
/** How many pages of records that others hold are skipped before giving up. */
const MAX_PAGES = 8;

type Reservation = { _id: string; holder: string; until: number };

/** Implements `Store.reserve`. MongoDB cannot skip locked documents, so a reservation is a document of its own. */
export class Reservations {
  readonly #reservations: MongoCollection<Reservation>;
  readonly #store: Pick<Store, 'query'>;

  constructor(database: Db, store: Pick<Store, 'query'>) {
    this.#reservations = database.collection(RESERVATIONS);
    this.#store = store;
  }

  async reserve<T, R>(collection: Collection<T>, query: Query, use: (records: Stored<T>[]) => Promise<R>): Promise<R> {
    const among = (ids: Filter): Promise<Stored<T>[]> =>
      this.#store.query(collection, { ...query, filter: { $and: [query.filter ?? {}, { _id: ids }] } });
    const keyOf = (id: string): string => idOf(collection.name, id);
    const holder = newId();
    const skipped: string[] = [];
    let found = await this.#store.query(collection, query);
    // A single candidate is not reserved: that would cost more than occasionally losing it to another server.
    if (found.length <= 1 && query.limit !== 1) return use(found);

    for (let page = 0; page < MAX_PAGES && found.length > 0; page++) {
      const ids = found.map(({ id }) => id);
      const lost = await readWithTimeout(() => this.#take(ids.map(keyOf), holder));
      const held = ids.filter((_, at) => !lost.has(at));
      if (held.length > 0) {
        try {
          // Read again: another server may have reserved, changed and released a record since the query.
          return await use(await among({ $in: held }));
        } finally {
          const release = { _id: { $in: held.map(keyOf) }, holder };
          await readWithTimeout(() => this.#reservations.deleteMany(release)).catch(() => {});
        }
      }
      skipped.push(...ids);
      found = await among({ $nin: skipped });
    }
    return use([]);
  }

  /** Reserves what is free, and resolves to the positions of the keys that others hold. */
  async #take(keys: string[], holder: string): Promise<Set<number>> {
    const now = Date.now();
    const replacement = { holder, until: now + RESERVATION_MS };
    // A live reservation does not match, so its upsert fails as a duplicate.
    const upserts = keys.map((_id) => ({
      replaceOne: { filter: { _id, until: { $lt: now } }, replacement, upsert: true },
    }));
    try {
      await this.#reservations.bulkWrite(upserts, { ordered: false });
      return new Set();
    } catch (error) {
      const failures = error instanceof MongoBulkWriteError ? [error.writeErrors].flat() : [];
      if (failures.length === 0 || failures.some(({ code }) => code !== DUPLICATE_KEY)) throw error;
      return new Set(failures.map(({ index }) => index));
    }
  }
}
