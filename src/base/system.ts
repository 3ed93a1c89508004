import { randomUUID } from 'node:crypto';
import { isObject, type JsonObject } from '../shared/json.ts';
import type { SystemFields, Time } from '../shared/replies/common.ts';
import { DragomanError } from './errors.ts';

export type { SystemFields } from '../shared/replies/common.ts';

export function now(): Time {
  const date = new Date();
  return { ms: date.getTime(), timestamp: date.toISOString() };
}

/** The write count in a changeset: 3 for `3:9f2c41d07ab5`. */
export function changesetNumber(changeset: string): number {
  return Number.parseInt(changeset, 10);
}

/**
 * The `_system` block for a write by the user `by`: a new changeset and modification time. Omit `previous` on create.
 */
export function nextSystemFields<T extends SystemFields>(previous: T | undefined, by: string): SystemFields {
  const time = now();
  const changeset = `${previous ? changesetNumber(previous.changeset) + 1 : 1}:${randomUUID().slice(-12)}`;
  return { created_on: time, created_by: by, ...previous, changeset, modified_on: time, modified_by: by };
}

/** Optimistic concurrency: throws `conflict` if `expected` is given and is not the current changeset. */
export function checkChangeset(current: SystemFields, expected: unknown): void {
  if (expected === undefined || expected === current.changeset) return;
  const message = `It has changed since changeset ${JSON.stringify(expected)} and is now at "${current.changeset}"`;
  throw new DragomanError('conflict', `${message}; read it again`);
}

/**
 * Checks a request body that is to replace `current`. Throws `invalid` if its `_doc` names another object, and
 * `conflict` if its changeset is stale. A body may omit both.
 */
export function checkReplaces(current: { _doc: string; _system: SystemFields }, body: JsonObject): void {
  if (body._doc !== undefined && body._doc !== current._doc) {
    throw new DragomanError('invalid', `The body's _doc ${JSON.stringify(body._doc)} is not "${current._doc}"`);
  }
  if (isObject(body._system)) checkChangeset(current._system, body._system.changeset);
}
