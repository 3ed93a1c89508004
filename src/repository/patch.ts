import { isDeepStrictEqual } from 'node:util';
import { applyPatch, type Operation, Pointer } from 'rfc6902';
import { checkJson } from '../base/check-json.ts';
import { DragomanError } from '../base/errors.ts';
import { checkLimit, type Limits } from '../base/limits.ts';
import { checker } from '../base/validation.ts';
import { isObject, type JsonObject, type JsonValue, valueAt } from '../shared/json.ts';
import type { ContentNode } from './node.ts';

const FORBIDDEN_KEYS = ['__proto__', 'constructor', 'prototype'];
/** An insert or removal shifts the later items of its array. This many shifts count as one value against the limit. */
const SHIFTS_PER_VALUE = 1000;

const requireKeyFor = (ops: string[], key: string): JsonObject => ({
  if: { properties: { op: { enum: ops } } },
  // biome-ignore lint/suspicious/noThenProperty: a JSON Schema keyword
  then: { required: [key] },
});

const checkPatch = checker<Operation[]>('The JSON Patch', {
  type: 'array',
  items: {
    type: 'object',
    required: ['op', 'path'],
    properties: {
      op: { enum: ['add', 'remove', 'replace', 'move', 'copy', 'test'] },
      path: { type: 'string', minLength: 1 },
      from: { type: 'string', minLength: 1 },
    },
    allOf: [requireKeyFor(['add', 'replace', 'test'], 'value'), requireKeyFor(['move', 'copy'], 'from')],
  },
});

/** A copy of the node with a JSON Patch applied. As in Cloud CMS, a pointer may leave out its leading slash. */
export function applyJsonPatch(node: ContentNode, patch: unknown, limits: Limits): JsonObject {
  const result = structuredClone(node);
  // One copy can double the node, so copies are limited in all. The body's own limits bound every other step.
  const copied = { values: 0, bytes: 0 };
  let shifted = 0;
  for (const [index, given] of checkPatch(patch).entries()) {
    const step = `Step ${index + 1} of the JSON Patch (${given.op} ${given.path.slice(0, 200)})`;
    const takesFrom = given.op === 'move' || given.op === 'copy';
    const to = locate(result, given.path, { mustExist: given.op !== 'add' && !takesFrom, step, limits });
    const from = takesFrom ? locate(result, given.from, { mustExist: true, step, limits }) : undefined;
    if (given.op === 'test') {
      // The library would compare arrays in quadratic time.
      if (isDeepStrictEqual(to.value, given.value)) continue;
      throw new DragomanError('conflict', `${step} found another value`);
    }
    if (given.op === 'move' && to.path.startsWith(`${from?.path}/`))
      throw new DragomanError('invalid', `${step} moves a value into itself`);
    if (given.op === 'move' && to.path === from?.path) continue;
    if (given.op === 'copy') {
      copied.values += checkJson(from?.value, limits, to.depth);
      copied.bytes += Buffer.byteLength(JSON.stringify(from?.value));
      checkLimit(limits, 'nodeValues', copied.values);
      checkLimit(limits, 'nodeBytes', copied.bytes);
    }
    if (given.op !== 'replace') shifted += to.itemsAfter + (given.op === 'move' ? (from?.itemsAfter ?? 0) : 0);
    checkLimit(limits, 'nodeValues', shifted / SHIFTS_PER_VALUE);
    const [error] = applyPatch(result, [{ ...given, path: to.path, ...(from && { from: from.path }) }]);
    if (error) throw new DragomanError('invalid', `${step} cannot be applied: ${error.message}`);
  }
  return result;
}

/** Where a pointer leads. `path` has its leading slash, and `itemsAfter` counts the later items of an array. */
type Location = { path: string; depth: number; value: JsonValue | undefined; itemsAfter: number };

/**
 * Follows a JSON Pointer, which must lead to an existing value or, without `mustExist`, to a place where one can be
 * added. The patch library cannot be left to check this: it follows inherited properties and skips some key names.
 */
function locate(
  root: JsonObject,
  given: string,
  { mustExist, step, limits }: { mustExist: boolean; step: string; limits: Limits },
): Location {
  const path = given.startsWith('/') ? given : `/${given}`;
  checkLimit(limits, 'depth', path.split('/', limits.depth + 2).length - 1);
  const keys = Pointer.fromJSON(path).tokens.slice(1);
  let value: JsonValue | undefined = root;
  let itemsAfter = 0;
  for (const [at, key] of keys.entries()) {
    if (FORBIDDEN_KEYS.includes(key)) throw new DragomanError('invalid', `${step} cannot use "${key}" as a key`);
    const isNew = !mustExist && at === keys.length - 1;
    const index: number = /^(0|[1-9]\d*)$/.test(key) ? Number(key) : Number.NaN;
    const fits = Array.isArray(value) ? key === '-' || index <= value.length : isObject(value);
    itemsAfter = (Array.isArray(value) && value.length - index) || 0;
    value = valueAt(value, [Array.isArray(value) ? index : key]);
    if (isNew ? !fits : value === undefined)
      throw new DragomanError('invalid', `${step} finds no place at ${path.slice(0, 200)}`);
  }
  return { path, depth: keys.length, value, itemsAfter };
}
