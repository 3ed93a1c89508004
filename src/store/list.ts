import type { List } from '../shared/replies/common.ts';
import type { Collection, Filter, Sort, Store, Stored } from './store.ts';

export type { List } from '../shared/replies/common.ts';

export type Page = { skip: number; limit: number; sort?: Sort };

/** A page that holds every match. */
export const ALL_ROWS: Page = { skip: 0, limit: 2 ** 31 - 1 };

const SCAN_PAGE = 200;

/** One page of an array that is already in memory, or all of it without `page`. */
export function listOf<T>(all: readonly T[], page?: Page): List<T> {
  const rows = page ? all.slice(page.skip, page.skip + page.limit) : [...all];
  return { rows, size: rows.length, total_rows: all.length, offset: page?.skip ?? 0 };
}

/** One page of a collection, with the count of all matches. */
export async function listRecords<T, Row>(
  store: Pick<Store, 'query' | 'count'>,
  collection: Collection<T>,
  query: Page & { filter: Filter },
  toRow: (data: T) => Row,
): Promise<List<Row>> {
  const found = query.limit === 0 ? [] : await store.query(collection, query);
  const isLast = found.length < query.limit && (found.length > 0 || query.skip === 0);
  const total = isLast ? query.skip + found.length : await store.count(collection, query.filter);
  return { rows: found.map(({ data }) => toRow(data)), size: found.length, total_rows: total, offset: query.skip };
}

/**
 * Iterates over the matching records in order of id, starting after the id `from`. It reads a page at a time and is no
 * snapshot, so it can see writes that are made meanwhile.
 */
export async function* scan<T>(
  store: Pick<Store, 'query' | 'count'>,
  collection: Collection<T>,
  filter: Filter,
  from = '',
): AsyncGenerator<Stored<T>> {
  for (let after = from; ; ) {
    const page = await store.query(collection, {
      filter: { $and: [filter, { _id: { $gt: after } }] },
      limit: SCAN_PAGE,
    });
    yield* page;
    const last = page[SCAN_PAGE - 1];
    if (!last) return;
    after = last.id;
  }
}
