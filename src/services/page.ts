import type { Collection, Query, Store, Stored } from '../store/store.ts';

const SCAN_SIZE = 500;

export type Paging = Pick<Query, 'skip' | 'limit'>;
export type Page<Row> = { rows: Row[]; total: number };

export async function pageOf<T, Row>(
  store: Store,
  collection: Collection<T>,
  query: Query,
  show: (record: Stored<T>) => Row,
): Promise<Page<Row>> {
  const [records, total] = await Promise.all([
    store.query(collection, query),
    store.count(collection, query.filter ?? {}),
  ]);
  return { rows: records.map(show), total };
}

/** Every match, a page at a time. Records may be deleted along the way. */
export async function* scan<T>(
  store: Store,
  collection: Collection<T>,
  filter: Query['filter'],
): AsyncGenerator<Stored<T>[]> {
  for (let after = ''; ; ) {
    const records = await store.query(collection, { filter: { ...filter, _id: { $gt: after } }, limit: SCAN_SIZE });
    const last = records.at(-1);
    if (!last) return;
    yield records;
    after = last.id;
  }
}
