import { hash, randomUUID } from 'node:crypto';
import type { JsonValue } from '../shared/json.ts';

const ID_LENGTH = 20;
const RANDOM_DIGITS = 8;

/** A random id of 20 hex digits. It starts with the time in seconds, which keeps new records together in an index. */
export function newId(): string {
  const second = Math.floor(Date.now() / 1000).toString(16);
  return second + randomUUID().slice(second.length - ID_LENGTH);
}

/**
 * A new id that shares its prefix with `neighbour`, and so sorts next to it. Only its last 32 bits are random, so the
 * caller must check that it is unused.
 */
export function idBeside(neighbour: string): string {
  return neighbour.length === ID_LENGTH ? neighbour.slice(0, -RANDOM_DIGITS) + newId().slice(-RANDOM_DIGITS) : newId();
}

/** A deterministic id: a hash of `parts`, equal on every server. The order of an object's keys matters. */
export function idOf(...parts: (JsonValue | undefined)[]): string {
  return hash('sha256', JSON.stringify(parts)).slice(0, ID_LENGTH);
}
