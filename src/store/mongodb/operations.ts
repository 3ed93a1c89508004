import { escapeText } from '../query/text.ts';
import type { Write } from '../store.ts';
import { RECORDS_PREFIX } from './catalog.ts';
import type { RecordDocument } from './documents.ts';
import type { Operation } from './transaction.ts';

/** Whether a write leaves its record as it is. */
export function isCheck({ op, expect }: Write): boolean {
  return op === 'check' || (op === 'delete' && expect === null);
}

/**
 * The operations that apply a write and test its precondition. `document` is the new one, for a put. A check must have
 * a precondition.
 *
 * MongoDB detects a conflict only between transactions that write the same document, so each write must change its
 * record. A check increments `checks` on it, and a record that is absent is inserted and deleted again.
 */
export function operationsOf(write: Write, document?: RecordDocument): Operation[] {
  const { expect } = write;
  const [collection, _id] = [RECORDS_PREFIX + write.collection.name, escapeText(write.id)];
  const upsert = expect === undefined;
  const target = { collection, filter: upsert ? { _id } : { _id, revision: expect }, upsert };
  const remove: Operation = { collection, name: 'deleteOne', filter: { _id } };
  if (expect === null) {
    const insert: Operation = { collection, name: 'insertOne', document: document ?? { _id } };
    return document ? [insert] : [insert, remove];
  }
  if (document) return [{ ...target, name: 'replaceOne', replacement: document }];
  const touch: Operation = { ...target, name: 'updateOne', update: { $inc: { checks: 1 } } };
  return write.op === 'delete' ? [touch, remove] : [touch];
}
