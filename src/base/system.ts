import { randomUUID } from 'node:crypto';
import type { SystemFields, Time } from '../shared/replies/common.ts';
import { DragomanError } from './errors.ts';
import { isObject, type JsonObject } from './json.ts';

export type { SystemFields, Time } from '../shared/replies/common.ts';

export function now(): Time {
  const date = new Date();
  return { ms: date.getTime(), timestamp: date.toISOString() };
}

export function changesetNumber(changeset: string): number {
  return Number.parseInt(changeset, 10);
}

/** The `_system` block after one more write. */
export function stamp<T extends SystemFields>(previous: T | undefined, by: string): SystemFields {
  const time = now();
  const changeset = `${previous ? changesetNumber(previous.changeset) + 1 : 1}:${randomUUID().slice(-12)}`;
  return { created_on: time, created_by: by, ...previous, changeset, modified_on: time, modified_by: by };
}

export function checkChangeset(current: SystemFields, expected: unknown): void {
  if (expected === undefined || expected === current.changeset) return;
  const message = `It has changed since changeset ${JSON.stringify(expected)} and is now at "${current.changeset}"`;
  throw new DragomanError('conflict', `${message}; read it again`);
}

/** Refuses a body that was read from another object, or from an older state of this one. */
export function checkReplaces(current: { _doc: string; _system: SystemFields }, body: JsonObject): void {
  if (body._doc !== undefined && body._doc !== current._doc) {
    throw new DragomanError('invalid', `The body's _doc ${JSON.stringify(body._doc)} is not "${current._doc}"`);
  }
  if (isObject(body._system)) checkChangeset(current._system, body._system.changeset);
}
