import type { FindCursor, FindOptions } from 'mongodb';
import type { Condition } from '../query/condition.ts';
import type { ParsedQuery } from '../query/parse-query.ts';
import { countMatches, pageOfSorted, pageOfUnsorted } from '../query/scan.ts';
import type { Stored } from '../store.ts';
import type { Records } from './catalog.ts';
import { fieldOf, type RecordDocument, storedOf } from './documents.ts';
import { hasServerCode } from './errors.ts';
import { READ_OPTIONS, readMany } from './reader.ts';
import { projectionOf, selectorOf } from './selector.ts';

const BAD_VALUE = 2;
const SCAN_BATCH = 500;
/** Marks a sort that no index is sure to serve, for whoever reads MongoDB's log of slow queries. */
const UNINDEXED_SORT = 'may sort in memory';

export async function countOf(records: Records, condition: Condition): Promise<number> {
  const { filter, exact } = selectorOf(condition);
  if (exact) return records.countDocuments(filter, { maxTimeMS: READ_OPTIONS.maxTimeMS });
  return countMatches(candidates(records, condition, []), condition);
}

/** `isIndexed` says whether an index is sure to serve the sort. */
export async function pageOf<T>(records: Records, request: ParsedQuery, isIndexed: boolean): Promise<Stored<T>[]> {
  if (request.limit === 0) return [];
  try {
    return await pageSortedByServer(records, request, isIndexed);
  } catch (error) {
    // MongoDB refuses to sort by two fields that are both arrays in one document.
    if (!hasServerCode(error, BAD_VALUE) || !error.message.includes('parallel arrays')) throw error;
    const paths = request.sort.map(({ path }) => path);
    return readExisting(records, await pageOfUnsorted(candidates(records, request.condition, paths), request));
  }
}

async function pageSortedByServer<T>(records: Records, request: ParsedQuery, isIndexed: boolean): Promise<Stored<T>[]> {
  const { condition, sort, skip, limit } = request;
  const { filter, exact } = selectorOf(condition);
  const order = {
    sort: new Map(sort.map(({ path, direction }) => [fieldOf(path), direction])),
    allowDiskUse: true,
    ...(!isIndexed && { comment: UNINDEXED_SORT }),
  };
  if (exact) {
    const cursor = records.find(filter, { ...READ_OPTIONS, ...order, skip, ...(Number.isFinite(limit) && { limit }) });
    return (await cursor.toArray()).map(storedOf<T>);
  }
  const page = await pageOfSorted(candidates(records, condition, [], order), request);
  return readExisting(
    records,
    page.map(({ id }) => id),
  );
}

/** The records that may match, cut down to the fields that the condition and `paths` name. */
function candidates(
  records: Records,
  condition: Condition,
  paths: string[],
  order: FindOptions = {},
): AsyncIterable<Stored<unknown>> {
  const projection = projectionOf(condition, paths);
  return decoded(
    records.find(selectorOf(condition).filter, { ...READ_OPTIONS, ...order, projection, batchSize: SCAN_BATCH }),
  );
}

async function readExisting<T>(records: Records, ids: string[]): Promise<Stored<T>[]> {
  return (await readMany<T>(records, ids)).filter((record) => record !== undefined);
}

async function* decoded<T>(cursor: FindCursor<RecordDocument>): AsyncGenerator<Stored<T>> {
  for await (const document of cursor) yield storedOf<T>(document);
}
