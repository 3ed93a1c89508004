import { isEqual } from 'mingo/util';
import { isObject, type JsonValue } from '../../base/json.ts';
import { compilePattern } from '../../base/pattern.ts';
import { compareKeys, type Found, isScalar, orderKeyOf, type Scalar, valuesAt } from './values.ts';

type Test<T> = (value: T) => boolean;
type Operator<Operand> = (path: string, operand: Operand) => Test<unknown>;

/** Holds when a value at the path passes the test. */
export function anyValue(path: string, test: Test<Found>): Test<unknown> {
  return (data) => valuesAt(data, path).some(test);
}

/** Holds when a value at the path, or an item of an array there, passes the test. */
function anyItem(path: string, test: Test<Found>): Test<unknown> {
  return anyValue(path, (value) => test(value) || (Array.isArray(value) && value.some(test)));
}

const $in: Operator<JsonValue[]> = (path, list) => {
  const plain = new Set<Found>(list);
  const nested = list.filter((item) => isObject(item) || Array.isArray(item));
  return anyItem(path, (value) => plain.has(value ?? null) || nested.some((item) => isEqual(item, value)));
};

function range(accepts: Test<number>): Operator<Scalar> {
  return (path, bound) => {
    const key = orderKeyOf(bound);
    return anyItem(
      path,
      (it) => isScalar(it) && typeof it === typeof bound && accepts(compareKeys(orderKeyOf(it), key)),
    );
  };
}

/**
 * The operators on values, for mingo to run. Its own differ from MongoDB's around arrays (it looks into nested ones,
 * and not into several at once), order text by UTF-16 unit, and match patterns by backtracking.
 */
export const valueOperators = {
  $in,
  $gt: range((order) => order > 0),
  $gte: range((order) => order >= 0),
  $lt: range((order) => order < 0),
  $lte: range((order) => order <= 0),
  $exists: (path: string) => anyValue(path, (value) => value !== undefined),
  $size: (path: string, size: number) => anyValue(path, (value) => Array.isArray(value) && value.length === size),
  $pattern: (path: string, [source, flags]: [string, string]) => {
    const pattern = compilePattern(source, flags);
    return anyItem(path, (value) => typeof value === 'string' && pattern.test(value));
  },
};
