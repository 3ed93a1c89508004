/**
 * Evaluates a parsed filter in memory, by MongoDB's rules. This is the reference for the stores: each one either
 * gives the same answer natively, or returns candidates to be tested here.
 */

import { compilePattern } from '../../base/pattern.ts';
import { canonicalJson } from '../../base/validation.ts';
import { isObject, type JsonValue } from '../../shared/json.ts';
import { type Condition, type FieldCondition, ITEM } from './condition.ts';
import { compareKeys, type FieldValue, isScalar, orderKeyOf, valuesAt } from './values.ts';

type Predicate<T> = (value: T) => boolean;

/** Whether a comparison's result (negative, zero or positive) satisfies each range operator. */
const ACCEPTS_ORDER = {
  $gt: (order: number) => order > 0,
  $gte: (order: number) => order >= 0,
  $lt: (order: number) => order < 0,
  $lte: (order: number) => order <= 0,
};

/** Compiles a condition into a predicate on a record's data. */
export function matcherOf(condition: Condition): Predicate<unknown> {
  if (!('parts' in condition)) {
    const matches = valueMatcherOf(condition);
    return (data) => valuesAt(data, condition.path).some(matches);
  }
  const parts = condition.parts.map(matcherOf);
  if (condition.op === '$and') return (data) => parts.every((matches) => matches(data));
  if (condition.op === '$or') return (data) => parts.some((matches) => matches(data));
  return (data) => !parts.some((matches) => matches(data));
}

/** A predicate on one of the values that the condition's path reaches. */
function valueMatcherOf(leaf: FieldCondition): Predicate<FieldValue> {
  switch (leaf.op) {
    case '$exists':
      return (value) => value !== undefined;
    case '$size':
      return (value) => Array.isArray(value) && value.length === leaf.operand;
    case '$in':
      return valueOrAnyItem(equalsOneOf(leaf.operand));
    case '$pattern': {
      const pattern = compilePattern(...leaf.operand);
      return valueOrAnyItem((value) => typeof value === 'string' && pattern.test(value));
    }
    case '$elemMatch': {
      const matches = matcherOf(leaf.operand);
      const matchesItem: Predicate<FieldValue> = leaf.bare
        ? (item) => matches({ [ITEM]: item })
        : (item) => isObject(item) && matches(item);
      return (value) => Array.isArray(value) && value.some(matchesItem);
    }
    default: {
      const accepts = ACCEPTS_ORDER[leaf.op];
      const bound = orderKeyOf(leaf.operand);
      return valueOrAnyItem(
        (value) =>
          isScalar(value) && typeof value === typeof leaf.operand && accepts(compareKeys(orderKeyOf(value), bound)),
      );
    }
  }
}

/** An array also matches when one of its items does. Arrays nested in it are not searched. */
function valueOrAnyItem(matches: Predicate<FieldValue>): Predicate<FieldValue> {
  return (value) => matches(value) || (Array.isArray(value) && value.some(matches));
}

/** Deep equality that ignores the order of keys. A missing field equals `null`. */
function equalsOneOf(list: JsonValue[]): Predicate<FieldValue> {
  const isContainer: Predicate<FieldValue> = (value) => typeof value === 'object' && value !== null;
  const primitives = new Set<FieldValue>(list);
  const containers = new Set(list.filter(isContainer).map(canonicalJson));
  return (value) =>
    isContainer(value) ? containers.size > 0 && containers.has(canonicalJson(value)) : primitives.has(value ?? null);
}
