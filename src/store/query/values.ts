import { isObject, type JsonValue, own } from '../../base/json.ts';
import { compareText, escapeText } from './text.ts';

export type Scalar = string | number | boolean;

/** `undefined` stands for a field that is missing. */
export type Found = JsonValue | undefined;

/** A value in a form that SQLite orders as MongoDB orders the value: null, numbers, text, objects, arrays, booleans. */
export type OrderKey = number | string | Uint8Array;

export const NULL_KEY = Number.NEGATIVE_INFINITY;

export function isScalar(value: unknown): value is Scalar {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
}

/** What a dotted path reaches by MongoDB's rules: it goes on into each object of an array, or to a numbered item. */
export function valuesAt(data: unknown, path: string): Found[] {
  const steps = path.split('.');
  const found: Found[] = [];
  const walk = (value: Found, depth: number): void => {
    const step = steps[depth];
    if (step === undefined) found.push(value);
    else if (!Array.isArray(value)) walk(isObject(value) ? own(value, step) : undefined, depth + 1);
    else if (/^(0|[1-9]\d*)$/.test(step)) {
      if (Number(step) < value.length) walk(value[Number(step)], depth + 1);
      for (const item of value) if (isObject(item) && Object.hasOwn(item, step)) walk(item, depth);
    } else for (const item of value) if (isObject(item)) walk(item, depth);
  };
  walk(data as Found, 0);
  return found;
}

export function orderKeyOf(value: Found): OrderKey {
  if (value === undefined || value === null) return NULL_KEY;
  if (typeof value === 'number') return value;
  if (typeof value === 'string') return escapeText(value);
  const rank = typeof value === 'boolean' ? 3 : Array.isArray(value) ? 2 : 1;
  return Buffer.from(rank + JSON.stringify(value));
}

/** One key for each value at a path, and for each item of an array there. None when the path does not exist. */
export function orderKeysAt(data: unknown, path: string): OrderKey[] {
  const values = valuesAt(data, path);
  if (values.every((value) => value === undefined)) return [];
  return values.flatMap((value) => (!Array.isArray(value) ? [value] : value.length ? value : [null])).map(orderKeyOf);
}

export function compareKeys(a: OrderKey, b: OrderKey): number {
  if (typeof a === 'number') return typeof b !== 'number' || a < b ? -1 : Number(a > b);
  if (typeof b === 'number') return 1;
  if (typeof a === 'string') return typeof b === 'string' ? compareText(a, b) : -1;
  return typeof b === 'string' ? 1 : Buffer.compare(a, b);
}
