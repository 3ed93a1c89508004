import { randomInt } from 'node:crypto';
import { type AnyBulkWriteOperation, type ClientSession, type Db, MongoServerSelectionError } from 'mongodb';
import { DragomanError } from '../../base/errors.ts';
import { idOf } from '../../base/ids.ts';
import { escapeText } from '../query/text.ts';
import type { Write } from '../store.ts';
import { checkDistinct, conflictError, newRevision, preconditionHolds } from '../writes.ts';
import type { Catalog, Records } from './catalog.ts';
import { documentOf, type RecordDocument } from './documents.ts';
import { translateError } from './errors.ts';

/**
 * MongoDB detects a conflict only between transactions that write the same document. So a `check` must write too: it
 * increments `checks` on the record. But then all commits that check one popular record would conflict with each other.
 * So after a few checks a revision gets guard documents: a check increments a random one, and a change to the record
 * deletes them all. Checks then conflict with every change, and seldom with each other.
 */
const CHECKS_BEFORE_GUARDS = 4;
const GUARDS_PER_RECORD = 64;
const GUARDS = 'guards';

const COMMIT_TIMEOUT_MS = 20_000;

type Guard = { _id: string; checks: number };
type EncodedWrite = { write: Write; _id: string; document: RecordDocument | undefined };
type CollectionWrites = { records: Records; writes: EncodedWrite[] };
type BulkOperations = { records: AnyBulkWriteOperation<RecordDocument>[]; guards: AnyBulkWriteOperation<Guard>[] };

/** Implements `Store.commit` as one MongoDB transaction. */
export async function commitWrites(database: Db, catalog: Catalog, writes: readonly Write[]): Promise<string> {
  checkDistinct(writes);
  const revision = newRevision();
  const batches = new Map<string, CollectionWrites>();
  for (const write of writes) {
    const document = write.op === 'put' ? documentOf(write.id, revision, write.data) : undefined;
    const batch = batches.get(write.collection.name) ?? {
      records: await catalog.records(write.collection),
      writes: [],
    };
    batches.set(write.collection.name, batch);
    batch.writes.push({ write, _id: escapeText(write.id), document });
  }
  await catalog.create(GUARDS);
  await inTransaction(database, async (session) => {
    const planned: [Records, BulkOperations][] = [];
    for (const batch of batches.values()) planned.push([batch.records, await plan(batch, session)]);
    for (const [records, changes] of planned) {
      if (changes.records.length > 0) await records.bulkWrite(changes.records, { session });
    }
    const guards = planned.flatMap(([, changes]) => changes.guards);
    if (guards.length > 0) await database.collection<Guard>(GUARDS).bulkWrite(guards, { session });
  });
  return revision;
}

/**
 * Runs `work` in a transaction with the driver's retries, but gives up after 20 s in place of its two minutes, and at
 * once if no server can be reached.
 */
function inTransaction(database: Db, work: (session: ClientSession) => Promise<void>): Promise<void> {
  return new Promise((resolve, reject) => {
    let failure: unknown;
    const giveUp = (error: unknown): void => {
      failure = error;
      reject(error);
    };
    const timer = setTimeout(() => {
      giveUp(new DragomanError('unavailable', `MongoDB did not confirm a write within ${COMMIT_TIMEOUT_MS / 1000} s`));
    }, COMMIT_TIMEOUT_MS).unref();
    const attempt = async (session: ClientSession): Promise<void> => {
      try {
        if (!failure) await work(session);
      } catch (error) {
        if (!(error instanceof MongoServerSelectionError)) throw error;
        giveUp(translateError(error));
      }
      if (failure) throw failure;
    };
    database.client
      .withSession((session) => session.withTransaction(attempt, { readConcern: { level: 'snapshot' } }))
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

/** The bulk operations for one collection. Throws `conflict` if a precondition fails in the transaction's snapshot. */
async function plan({ records, writes }: CollectionWrites, session: ClientSession): Promise<BulkOperations> {
  const filter = { _id: { $in: writes.map(({ _id }) => _id) } };
  const heads = await records.find(filter, { session, projection: { revision: 1, checks: 1 } }).toArray();
  const headOf = new Map(heads.map((head) => [head._id, head]));
  const changes = writes.map((encoded) => {
    const head = headOf.get(encoded._id);
    if (!preconditionHolds(encoded.write, head?.revision)) throw conflictError(encoded.write);
    const checks = head?.checks ?? 0;
    return head && encoded.write.op === 'check'
      ? checkOf(encoded, checks)
      : changeOf(encoded, head !== undefined, checks);
  });
  return { records: changes.flatMap((it) => it.records), guards: changes.flatMap((it) => it.guards) };
}

/** The operations for a `check` of an existing record, which has been checked `checks` times at this revision. */
function checkOf({ write, _id }: EncodedWrite, checks: number): BulkOperations {
  const count = (id: string) => ({ updateOne: { filter: { _id: id }, update: { $inc: { checks: 1 } } } });
  if (checks >= CHECKS_BEFORE_GUARDS)
    return { records: [], guards: [count(guardId(write, randomInt(GUARDS_PER_RECORD)))] };
  const guards = checks + 1 === CHECKS_BEFORE_GUARDS ? guardIds(write) : [];
  return { records: [count(_id)], guards: guards.map((id) => ({ insertOne: { document: { _id: id, checks: 0 } } })) };
}

/**
 * The operations for a put, a delete, or a check that a record is absent. An absent record is inserted and deleted
 * again, so that the transaction conflicts with a concurrent insert.
 */
function changeOf({ write, _id, document }: EncodedWrite, exists: boolean, checks: number): BulkOperations {
  const put = (replacement: RecordDocument) => ({ replaceOne: { filter: { _id }, replacement, upsert: true } });
  const remove = { deleteOne: { filter: { _id } } };
  const guards = checks >= CHECKS_BEFORE_GUARDS ? [{ deleteMany: { filter: { _id: { $in: guardIds(write) } } } }] : [];
  if (document) return { records: [put(document)], guards };
  return { records: exists ? [remove] : [put({ _id, revision: '', data: null }), remove], guards };
}

function guardIds(write: Write): string[] {
  return Array.from({ length: GUARDS_PER_RECORD }, (_, number) => guardId(write, number));
}

function guardId({ collection, id }: Write, number: number): string {
  return `${idOf(collection.name, id)}-${number}`;
}
