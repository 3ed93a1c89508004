/** The rules of a commit that the stores share. */
import { randomUUID } from 'node:crypto';
import { DragomanError } from '../base/errors.ts';
import type { Write } from './store.ts';

export function newRevision(): string {
  return randomUUID().replaceAll('-', '').slice(-20);
}

export function isCollectionName(name: string): boolean {
  return /^[a-z0-9-]{1,100}$/.test(name);
}

export function checkCollectionName(name: string): void {
  if (!isCollectionName(name)) {
    throw new DragomanError('invalid', `"${name}" cannot name a collection; use lower-case letters, digits and dashes`);
  }
}

/** Throws if two writes name the same record, which is a bug in the caller. */
export function checkDistinct(writes: readonly Write[]): void {
  const records = new Set(writes.map(({ collection, id }) => `${collection.name}/${id}`));
  if (records.size < writes.length) throw new Error('A commit names a record more than once');
}

/** The error for a write whose precondition failed. */
export function conflictError({ collection, id }: Write): DragomanError {
  return new DragomanError('conflict', `Another write came first to "${id}" in ${collection.name}`);
}

/** Whether a write's precondition holds. `revision` is the record's current one, or undefined if it does not exist. */
export function preconditionHolds({ expect }: Pick<Write, 'expect'>, revision: string | undefined): boolean {
  return expect === undefined || expect === (revision ?? null);
}
