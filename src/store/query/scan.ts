/** Filters, sorts and pages records in memory, for the queries that a database cannot answer exactly by itself. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Stored } from '../store.ts';
import type { Condition } from './condition.ts';
import { matcherOf } from './match.ts';
import type { ParsedQuery, SortField } from './parse-query.ts';
import { compareKeys, NULL_KEY, type OrderKey, orderKeysAt } from './values.ts';

/** A superset of the matches: what the database could narrow the collection down to. */
type Candidates<T> = Iterable<Stored<T>> | AsyncIterable<Stored<T>>;

const SLICE_MS = 1;

export async function countMatches(candidates: Candidates<unknown>, condition: Condition): Promise<number> {
  let count = 0;
  for await (const _ of matching(candidates, condition)) count++;
  return count;
}

/** The requested page, from candidates that are already in the requested order. Stops reading once it is full. */
export async function pageOfSorted<T>(candidates: Candidates<T>, request: ParsedQuery): Promise<Stored<T>[]> {
  const page: Stored<T>[] = [];
  let seen = 0;
  for await (const record of matching(candidates, request.condition)) {
    if (seen++ >= request.skip && page.push(record) >= request.limit) break;
  }
  return page;
}

/**
 * The ids of the requested page, from candidates in any order. Keeps at most 2 × (skip + limit) sort keys in memory.
 */
export async function pageOfUnsorted(candidates: Candidates<unknown>, request: ParsedQuery): Promise<string[]> {
  const { condition, sort, skip, limit } = request;
  type SortableId = { id: string; keys: OrderKey[] };
  const compare = (a: SortableId, b: SortableId): number => {
    for (const [at, { direction }] of sort.entries()) {
      const order = compareKeys(a.keys[at] ?? NULL_KEY, b.keys[at] ?? NULL_KEY);
      if (order !== 0) return order * direction;
    }
    return 0;
  };
  const end = skip + limit;
  const best: SortableId[] = [];
  for await (const record of matching(candidates, condition)) {
    const document = documentOf(record);
    best.push({ id: record.id, keys: sort.map((field) => sortKeyOf(document, field)) });
    if (best.length > 2 * end) best.sort(compare).length = end;
  }
  return best
    .sort(compare)
    .slice(skip, end)
    .map(({ id }) => id);
}

/** Yields the candidates that match, and returns to the event loop after each millisecond. */
async function* matching<T>(candidates: Candidates<T>, condition: Condition): AsyncGenerator<Stored<T>> {
  const matches = matcherOf(condition);
  let sliceEnd = performance.now() + SLICE_MS;
  for await (const record of candidates) {
    if (matches(documentOf(record))) yield record;
    if (performance.now() < sliceEnd) continue;
    await nextTurn();
    sliceEnd = performance.now() + SLICE_MS;
  }
}

function documentOf({ id, data }: Stored<unknown>): object {
  return { ...(data as object), _id: id };
}

/** As in MongoDB, an array sorts by its smallest item when ascending, and by its largest when descending. */
function sortKeyOf(document: object, { path, direction }: SortField): OrderKey {
  const keys = orderKeysAt(document, path);
  return keys.reduce((best, key) => (compareKeys(key, best) * direction < 0 ? key : best), keys[0] ?? NULL_KEY);
}
