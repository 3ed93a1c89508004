import type { FindCursor, FindOptions } from 'mongodb';
import type { Condition } from '../query/condition.ts';
import type { ParsedQuery } from '../query/parse-query.ts';
import { countMatches, pageOfSorted, pageOfUnsorted } from '../query/scan.ts';
import { escapeText } from '../query/text.ts';
import type { Stored } from '../store.ts';
import type { Records } from './catalog.ts';
import { fieldOf, type RecordDocument, storedOf } from './documents.ts';
import { hasServerCode } from './errors.ts';
import { projectionOf, selectorOf } from './selector.ts';

const BAD_VALUE = 2;
const IDS_PER_READ = 10_000;
const SCAN_BATCH = 500;

export async function readMany<T>(records: Records, ids: readonly string[]): Promise<(Stored<T> | undefined)[]> {
  const found = new Map<string, Stored<T>>();
  for (let at = 0; at < ids.length; at += IDS_PER_READ) {
    const cursor = records.find({ _id: { $in: ids.slice(at, at + IDS_PER_READ).map(escapeText) } });
    for await (const record of decoded<T>(cursor)) found.set(record.id, record);
  }
  return ids.map((id) => found.get(id));
}

export async function countOf(records: Records, condition: Condition): Promise<number> {
  const { filter, exact } = selectorOf(condition);
  if (exact) return records.countDocuments(filter);
  return countMatches(candidates(records, condition, []), condition);
}

export async function pageOf<T>(records: Records, request: ParsedQuery): Promise<Stored<T>[]> {
  if (request.limit === 0) return [];
  try {
    return await pageSortedByServer(records, request);
  } catch (error) {
    // MongoDB refuses to sort by two fields that are both arrays in one document.
    if (!hasServerCode(error, BAD_VALUE) || !error.message.includes('parallel arrays')) throw error;
    const paths = request.sort.map(({ path }) => path);
    return readExisting(records, await pageOfUnsorted(candidates(records, request.condition, paths), request));
  }
}

async function pageSortedByServer<T>(records: Records, request: ParsedQuery): Promise<Stored<T>[]> {
  const { condition, sort, skip, limit } = request;
  const { filter, exact } = selectorOf(condition);
  const order = { sort: new Map(sort.map(({ path, direction }) => [fieldOf(path), direction])), allowDiskUse: true };
  if (exact) {
    const cursor = records.find(filter, { ...order, skip, ...(Number.isFinite(limit) && { limit }) });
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
  return decoded(records.find(selectorOf(condition).filter, { ...order, projection, batchSize: SCAN_BATCH }));
}

async function readExisting<T>(records: Records, ids: string[]): Promise<Stored<T>[]> {
  return (await readMany<T>(records, ids)).filter((record) => record !== undefined);
}

async function* decoded<T>(cursor: FindCursor<RecordDocument>): AsyncGenerator<Stored<T>> {
  for await (const document of cursor) yield storedOf<T>(document);
}
