import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Document } from 'mongodb';
import { escapeText } from '../query/text.ts';
import type { Stored } from '../store.ts';
import type { Records } from './catalog.ts';
import { type RecordDocument, storedOf } from './documents.ts';
import { READ_TIMEOUT_MS, readWithTimeout } from './errors.ts';

/** A larger read goes by itself, so that it does not hold up the small ones. */
const MAX_SHARED_IDS = 100;
const IDS_PER_COMMAND = 10_000;

/** By default MongoDB sends only 101 documents in its first reply. */
export const READ_OPTIONS = { maxTimeMS: READ_TIMEOUT_MS, batchSize: IDS_PER_COMMAND + 1 } as const;

/** The ids to read from one collection, and the records that were found for them. */
type CollectionRead = { records: Records; ids: Set<string>; found: Map<string, Stored<unknown>> };
type Batch = { reads: Map<Records, CollectionRead>; done: Promise<void> };

/** Reads records by id. The reads of one turn of the event loop share a command, whatever their collections. */
export class BatchReader {
  #batch: Batch | undefined;

  async read<T>(records: Records, ids: readonly string[]): Promise<(Stored<T> | undefined)[]> {
    if (ids.length === 0) return [];
    if (ids.length > MAX_SHARED_IDS) return readWithTimeout(() => readMany<T>(records, ids));
    this.#batch ??= this.#openBatch();
    const { reads, done } = this.#batch;
    const read = reads.get(records) ?? { records, ids: new Set(), found: new Map() };
    reads.set(records, read);
    for (const id of ids) read.ids.add(id);
    await done;
    return ids.map((id) => read.found.get(id) as Stored<T> | undefined);
  }

  #openBatch(): Batch {
    const reads = new Map<Records, CollectionRead>();
    const done = nextTurn().then(() => {
      this.#batch = undefined;
      return readWithTimeout(() => readTogether([...reads.values()]));
    });
    return { reads, done };
  }
}

/** The records with these ids, in the same order. */
export async function readMany<T>(records: Records, ids: readonly string[]): Promise<(Stored<T> | undefined)[]> {
  const found = new Map<string, Stored<unknown>>();
  for (let at = 0; at < ids.length; at += IDS_PER_COMMAND) {
    await readTogether([{ records, ids: new Set(ids.slice(at, at + IDS_PER_COMMAND)), found }]);
  }
  return ids.map((id) => found.get(id) as Stored<T> | undefined);
}

/** Fills each read's `found`, with one command. */
async function readTogether(reads: CollectionRead[]): Promise<void> {
  const [first, ...others] = reads;
  if (!first) return;
  const filterOf = ({ ids }: CollectionRead): Document => ({ _id: { $in: [...ids].map(escapeText) } });
  const unions = others.map((read, at) => ({
    $unionWith: {
      coll: read.records.collectionName,
      pipeline: [{ $match: filterOf(read) }, { $addFields: { read: at + 1 } }],
    },
  }));
  const cursor: AsyncIterable<RecordDocument & { read?: number }> =
    unions.length > 0
      ? first.records.aggregate<RecordDocument>([{ $match: filterOf(first) }, ...unions], READ_OPTIONS)
      : first.records.find(filterOf(first), READ_OPTIONS);
  for await (const document of cursor) {
    const record = storedOf(document);
    reads[document.read ?? 0]?.found.set(record.id, record);
  }
}
