import { DragomanError } from '../../base/errors.ts';
import { compilePattern } from '../../base/pattern.ts';
import { isObject, type JsonObject, type JsonValue } from '../../shared/json.ts';
import { isScalar, type Scalar } from './values.ts';

type RangeOperator = '$gt' | '$gte' | '$lt' | '$lte';

/** A condition on one path. `$pattern` is the parsed form of `$regex` with its `$options`. */
export type FieldCondition = { path: string } & (
  | { op: '$in'; operand: JsonValue[] }
  | { op: RangeOperator; operand: Scalar }
  | { op: '$exists'; operand: true }
  | { op: '$size'; operand: number }
  | { op: '$pattern'; operand: [source: string, flags: string] }
  /**
   * With `bare`, the operand tests the array item itself under the path `ITEM`, as in `{ $elemMatch: { $gt: 1 } }`.
   * Otherwise it tests the item's fields, as in `{ $elemMatch: { price: 1 } }`.
   */
  | { op: '$elemMatch'; operand: Condition; bare: boolean }
);

/**
 * The syntax tree of a valid filter. It has few operators, so that each store has little to translate: `$eq` becomes
 * `$in`, `$all` becomes `$and`, and every negation becomes `$nor`.
 */
export type Condition = FieldCondition | { op: '$and' | '$or' | '$nor'; parts: Condition[] };

export const ITEM = 'item';

const MAX_CONDITIONS = 500;
const MAX_DEPTH = 32;
/** More than the 100 levels that a record can have on MongoDB, and fewer than the 200 steps that it takes in a path. */
const MAX_STEPS = 128;
const OPERATORS = '$eq, $ne, $in, $nin, $all, $gt, $gte, $lt, $lte, $exists, $size, $regex, $elemMatch and $not';

/** Parses a MongoDB-style filter. Throws an `invalid` error that names any unknown or malformed operator. */
export function parseFilter(filter: unknown): Condition {
  checkDepth(filter, 0);
  const condition = parseFields(filter);
  if (sizeOf(condition) > MAX_CONDITIONS) refuse(`it has more than ${MAX_CONDITIONS} conditions`);
  return condition;
}

export function isLogical(key: string): key is '$and' | '$or' | '$nor' {
  return key === '$and' || key === '$or' || key === '$nor';
}

/** Flattens nested `$and`s into the list of conditions that must all hold. */
export function conjunctsOf(condition: Condition): Condition[] {
  return condition.op === '$and' ? condition.parts.flatMap(conjunctsOf) : [condition];
}

export function checkPath(path: string): void {
  const isBad = (step: string): boolean => step === '' || step === '__proto__';
  const steps = path.split('.', MAX_STEPS + 1);
  if (steps.length > MAX_STEPS) refuse(`the path "${path.slice(0, 60)}…" has more than ${MAX_STEPS} steps`);
  if (path.startsWith('$') || steps.some(isBad)) refuse(`"${path}" is not a field path`);
}

function parseFields(filter: unknown): Condition {
  if (!isObject(filter)) refuse('a filter must be an object');
  return allOf(
    entriesOf(filter).map(([key, value]) => {
      if (isLogical(key)) {
        if (!Array.isArray(value) || value.length === 0) refuse(`${key} needs a list of one or more filters`);
        return { op: key, parts: value.map(parseFields) };
      }
      if (key.startsWith('$')) refuse(`${key} is not supported here; filters are joined by $and, $or and $nor`);
      checkPath(key);
      return hasOperators(value) ? parseOperators(key, value) : oneOf(key, [value]);
    }),
  );
}

function parseOperators(path: string, { $options, ...operators }: JsonObject): Condition {
  if ($options !== undefined && (typeof $options !== 'string' || operators.$regex === undefined)) {
    refuse('$options must be a string beside $regex');
  }
  return allOf(entriesOf(operators).map(([op, operand]) => parseOperator(path, op, operand, $options ?? '')));
}

function parseOperator(path: string, op: string, operand: JsonValue, flags: string): Condition {
  const needs = (what: string): never => refuse(`${op} on "${path}" needs ${what}`);
  const list = (): JsonValue[] =>
    Array.isArray(operand) && !operand.some(hasOperators) ? operand : needs('a list of values');
  switch (op) {
    case '$eq':
      return oneOf(path, [operand]);
    case '$ne':
      return not(oneOf(path, [operand]));
    case '$in':
      return oneOf(path, list());
    case '$nin':
      return not(oneOf(path, list()));
    case '$all':
      return list().length > 0 ? allOf(list().map((value) => oneOf(path, [value]))) : oneOf(path, []);
    case '$gt':
    case '$gte':
    case '$lt':
    case '$lte':
      return isScalar(operand) ? { op, path, operand } : needs('a string, a number or a boolean');
    case '$exists':
      if (typeof operand !== 'boolean' && operand !== 0 && operand !== 1) needs('true or false');
      return operand ? { op, path, operand: true } : not({ op, path, operand: true });
    case '$size':
      return typeof operand === 'number' && operand === (operand | 0) && operand >= 0
        ? { op, path, operand }
        : needs('a whole number');
    case '$regex':
      if (typeof operand !== 'string') return needs('a string');
      compilePattern(operand, flags);
      return { op: '$pattern', path, operand: [operand, flags] };
    case '$not':
      return hasOperators(operand) ? not(parseOperators(path, operand)) : needs('an object of operators');
    case '$elemMatch': {
      if (!isObject(operand)) return needs('an object');
      const bare = hasOperators(operand) && !Object.keys(operand).some(isLogical);
      return { op, path, bare, operand: bare ? parseOperators(ITEM, operand) : parseFields(operand) };
    }
    default:
      return refuse(`${op} on "${path}" is not supported; the operators are ${OPERATORS}`);
  }
}

function hasOperators(value: JsonValue): value is JsonObject {
  return isObject(value) && Object.keys(value).some((key) => key.startsWith('$'));
}

function entriesOf(object: JsonObject): [string, JsonValue][] {
  return Object.entries(object).filter((entry): entry is [string, JsonValue] => entry[1] !== undefined);
}

function oneOf(path: string, operand: JsonValue[]): Condition {
  return { op: '$in', path, operand };
}

function not(condition: Condition): Condition {
  return { op: '$nor', parts: [condition] };
}

function allOf(parts: Condition[]): Condition {
  return parts.length === 1 && parts[0] ? parts[0] : { op: '$and', parts };
}

function sizeOf(condition: Condition): number {
  if ('parts' in condition) return condition.parts.reduce((sum, part) => sum + sizeOf(part), 0) || 1;
  return condition.op === '$elemMatch' ? sizeOf(condition.operand) : 1;
}

function checkDepth(value: unknown, depth: number): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth > MAX_DEPTH) refuse(`it is nested more than ${MAX_DEPTH} levels deep`);
  for (const child of Object.values(value)) checkDepth(child, depth + 1);
}

function refuse(reason: string): never {
  throw new DragomanError('invalid', `Invalid query: ${reason}`);
}
