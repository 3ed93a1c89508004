import { createHash, randomUUID } from 'node:crypto';
import type { JsonValue } from './json.ts';

const ID_LENGTH = 20;
const OWN_DIGITS = 8;

/** Twenty hex digits that sort by the second they were made in, which keeps new records together in an index. */
export function newId(): string {
  const second = Math.floor(Date.now() / 1000).toString(16);
  return second + randomUUID().slice(second.length - ID_LENGTH);
}

/** An id that sorts next to another. Only 32 of its bits are its own, so check that it is free. */
export function idBeside(neighbour: string): string {
  return neighbour.length === ID_LENGTH ? neighbour.slice(0, -OWN_DIGITS) + newId().slice(-OWN_DIGITS) : newId();
}

/** The same id for the same parts, on any server. */
export function idOf(...parts: (JsonValue | undefined)[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, ID_LENGTH);
}
