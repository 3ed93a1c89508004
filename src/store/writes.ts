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

export function checkDistinct(writes: readonly Write[]): void {
  const records = new Set(writes.map(({ collection, id }) => `${collection.name}/${id}`));
  if (records.size < writes.length) throw new Error('A commit names a record more than once');
}

export function conflictOver({ collection, id }: Write): DragomanError {
  return new DragomanError('conflict', `Another write came first to "${id}" in ${collection.name}`);
}

/** `revision` is the record's as it is now, or nothing when there is no such record. */
export function isMet({ expect }: Pick<Write, 'expect'>, revision: string | undefined): boolean {
  return expect === undefined || expect === (revision ?? null);
}
