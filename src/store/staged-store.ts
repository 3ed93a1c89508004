import { DragomanError } from '../base/errors.ts';
import { parseQuery } from './query/parse-query.ts';
import { countMatches, pageOfUnsorted } from './query/scan.ts';
import { compareText } from './query/text.ts';
import type { Collection, Filter, Query, Store, Stored } from './store.ts';
import type { Transaction } from './transaction.ts';

/** What a transaction writes to one collection: `undefined` for a record that it deletes. */
type Writes<T> = Map<string, Stored<T> | undefined>;

/** A read-only view of a store, as it would be if `staged` were committed. Its writes are laid over each read. */
export function stagedStore(store: Store, staged: Transaction): Store {
  const writesByName = new Map<string, Writes<unknown>>();
  const writesTo = <T>(collection: Collection<T>): Writes<T> => {
    const toRecord = ([id, data]: [string, T | undefined]): [string, Stored<T> | undefined] => [
      id,
      data === undefined ? undefined : { id, revision: 'staged', data },
    ];
    const writes = writesByName.get(collection.name) ?? new Map([...staged.written(collection)].map(toRecord));
    writesByName.set(collection.name, writes);
    return writes as Writes<T>;
  };
  const present = <T>(records: Iterable<Stored<T> | undefined>): Stored<T>[] =>
    [...records].filter((it) => it !== undefined);

  /** How many of the stored matches the transaction replaces or deletes. */
  async function countReplaced(collection: Collection<unknown>, filter?: Filter): Promise<number> {
    const ids = [...writesTo(collection).keys()];
    const stored = ids.length > 0 ? await store.getMany(collection, ids) : [];
    return countMatches(present(stored), parseQuery({ filter }).condition);
  }

  async function query<T>(collection: Collection<T>, request: Query): Promise<Stored<T>[]> {
    const writes = writesTo(collection);
    if (writes.size === 0) return store.query(collection, request);
    const { filter, sort, skip = 0, limit } = request;
    const enough = limit === undefined ? undefined : skip + limit + (await countReplaced(collection, filter));
    const stored = await store.query(collection, { filter, sort, limit: enough });
    const candidates = [...stored.filter(({ id }) => !writes.has(id)), ...present(writes.values())];
    const byId = new Map(candidates.sort((a, b) => compareText(a.id, b.id)).map((record) => [record.id, record]));
    return present((await pageOfUnsorted(candidates, parseQuery(request))).map((id) => byId.get(id)));
  }

  async function getMany<T>(collection: Collection<T>, ids: readonly string[]): Promise<(Stored<T> | undefined)[]> {
    const [writes, stored] = [writesTo(collection), await store.getMany(collection, ids)];
    return ids.map((id, at) => (writes.has(id) ? writes.get(id) : stored[at]));
  }

  const refuse = (): never => {
    throw new DragomanError('invalid', 'This view of staged writes can only be read');
  };
  return {
    exclusive: store.exclusive,
    blobs: store.blobs,
    get: async (collection, id) => (await getMany(collection, [id]))[0],
    getMany,
    query,
    async count(collection, filter) {
      const added = await countMatches(present(writesTo(collection).values()), parseQuery({ filter }).condition);
      return (await store.count(collection, filter)) - (await countReplaced(collection, filter)) + added;
    },
    ping: () => store.ping(),
    prepare: refuse,
    commit: refuse,
    snapshot: refuse,
    close: refuse,
  };
}
