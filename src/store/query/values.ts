import { isObject, type JsonValue, own } from '../../shared/json.ts';
import { compareText, escapeText } from './text.ts';

export type Scalar = string | number | boolean;

/** The value at a path, or `undefined` if the field is missing. */
export type FieldValue = JsonValue | undefined;

/**
 * A JSON value encoded so that SQLite sorts it in MongoDB's order: null, numbers, text, objects, arrays, booleans.
 * SQLite sorts numbers before text and text before blobs, so null is -Infinity and the last three are tagged blobs.
 */
export type OrderKey = number | string | Uint8Array;

export const NULL_KEY = Number.NEGATIVE_INFINITY;

export function isScalar(value: unknown): value is Scalar {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
}

/**
 * The values at a dotted path, by MongoDB's rules: at an array, the path continues into every object in it, and a
 * numeric step also selects an item. In `{ a: [{ b: 1 }, { b: 2 }] }`, `a.b` gives `[1, 2]` and `a.0.b` gives `[1]`.
 */
export function valuesAt(data: unknown, path: string): FieldValue[] {
  const steps = path.split('.');
  const found: FieldValue[] = [];
  const walk = (value: FieldValue, depth: number): void => {
    const step = steps[depth];
    if (step === undefined) found.push(value);
    else if (!Array.isArray(value)) walk(isObject(value) ? own(value, step) : undefined, depth + 1);
    else if (/^(0|[1-9]\d*)$/.test(step)) {
      if (Number(step) < value.length) walk(value[Number(step)], depth + 1);
      for (const item of value) if (isObject(item) && Object.hasOwn(item, step)) walk(item, depth);
    } else for (const item of value) if (isObject(item)) walk(item, depth);
  };
  walk(data as FieldValue, 0);
  return found;
}

export function orderKeyOf(value: FieldValue): OrderKey {
  if (value === undefined || value === null) return NULL_KEY;
  if (typeof value === 'number') return value;
  if (typeof value === 'string') return escapeText(value);
  const rank = typeof value === 'boolean' ? 3 : Array.isArray(value) ? 2 : 1;
  return Buffer.from(rank + JSON.stringify(value));
}

/** The order keys of the values at a path, with one key for each item of an array. Empty if the path is missing. */
export function orderKeysAt(data: unknown, path: string): OrderKey[] {
  const values = valuesAt(data, path);
  if (values.every((value) => value === undefined)) return [];
  return values.flatMap((value) => (!Array.isArray(value) ? [value] : value.length ? value : [null])).map(orderKeyOf);
}

/** Compares two order keys as SQLite does. */
export function compareKeys(a: OrderKey, b: OrderKey): number {
  if (typeof a === 'number') return typeof b !== 'number' || a < b ? -1 : Number(a > b);
  if (typeof b === 'number') return 1;
  if (typeof a === 'string') return typeof b === 'string' ? compareText(a, b) : -1;
  return typeof b === 'string' ? 1 : Buffer.compare(a, b);
}
