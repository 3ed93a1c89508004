import { randomInt } from 'node:crypto';
import { type AnyBulkWriteOperation, type ClientSession, type Db, MongoServerSelectionError } from 'mongodb';
import { DragomanError } from '../../base/errors.ts';
import { idOf } from '../../base/ids.ts';
import { escapeText } from '../query/text.ts';
import type { Write } from '../store.ts';
import { checkDistinct, conflictOver, isMet, newRevision } from '../writes.ts';
import type { Catalog, Records } from './catalog.ts';
import { documentOf, type RecordDocument } from './documents.ts';
import { explain } from './errors.ts';

/*
 * Transactions conflict only over documents that both write, so a `check` has to write too: it counts itself on the
 * record. That would make all commits that check one popular record take turns. So a revision that has been checked
 * often gets guard documents: a check then writes any one of them, and a change to the record deletes them all.
 */
const CHECKS_BEFORE_GUARDS = 4;
const GUARDS_PER_RECORD = 64;
const GUARDS = 'guards';

const COMMIT_TIMEOUT_MS = 20_000;

type Guard = { _id: string; checks: number };
type Step = { write: Write; _id: string; document: RecordDocument | undefined };
type Batch = { records: Records; steps: Step[] };
type Changes = { records: AnyBulkWriteOperation<RecordDocument>[]; guards: AnyBulkWriteOperation<Guard>[] };

export async function commitWrites(database: Db, catalog: Catalog, writes: readonly Write[]): Promise<string> {
  checkDistinct(writes);
  const revision = newRevision();
  const batches = new Map<string, Batch>();
  for (const write of writes) {
    const document = write.op === 'put' ? documentOf(write.id, revision, write.data) : undefined;
    const batch = batches.get(write.collection.name) ?? { records: await catalog.records(write.collection), steps: [] };
    batches.set(write.collection.name, batch);
    batch.steps.push({ write, _id: escapeText(write.id), document });
  }
  await catalog.create(GUARDS);
  await inTransaction(database, async (session) => {
    const planned: [Records, Changes][] = [];
    for (const batch of batches.values()) planned.push([batch.records, await plan(batch, session)]);
    for (const [records, changes] of planned) {
      if (changes.records.length > 0) await records.bulkWrite(changes.records, { session });
    }
    const guards = planned.flatMap(([, changes]) => changes.guards);
    if (guards.length > 0) await database.collection<Guard>(GUARDS).bulkWrite(guards, { session });
  });
  return revision;
}

/** Follows the driver's rules for retrying, but not for its two minutes: a caller is waiting. */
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
        giveUp(explain(error));
      }
      if (failure) throw failure;
    };
    database.client
      .withSession((session) => session.withTransaction(attempt, { readConcern: { level: 'snapshot' } }))
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

/** Fails when an expectation is not met in the transaction's snapshot. */
async function plan({ records, steps }: Batch, session: ClientSession): Promise<Changes> {
  const filter = { _id: { $in: steps.map(({ _id }) => _id) } };
  const heads = await records.find(filter, { session, projection: { revision: 1, checks: 1 } }).toArray();
  const headOf = new Map(heads.map((head) => [head._id, head]));
  const changes = steps.map((step) => {
    const head = headOf.get(step._id);
    if (!isMet(step.write, head?.revision)) throw conflictOver(step.write);
    const checks = head?.checks ?? 0;
    return head && step.write.op === 'check' ? checkOf(step, checks) : changeOf(step, head !== undefined, checks);
  });
  return { records: changes.flatMap((it) => it.records), guards: changes.flatMap((it) => it.guards) };
}

function checkOf({ write, _id }: Step, checks: number): Changes {
  const count = (id: string) => ({ updateOne: { filter: { _id: id }, update: { $inc: { checks: 1 } } } });
  if (checks >= CHECKS_BEFORE_GUARDS)
    return { records: [], guards: [count(guardId(write, randomInt(GUARDS_PER_RECORD)))] };
  const guards = checks + 1 === CHECKS_BEFORE_GUARDS ? guardIds(write) : [];
  return { records: [count(_id)], guards: guards.map((id) => ({ insertOne: { document: { _id: id, checks: 0 } } })) };
}

/** A record that is to stay absent is inserted and deleted again, which conflicts with any other insert of it. */
function changeOf({ write, _id, document }: Step, exists: boolean, checks: number): Changes {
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
