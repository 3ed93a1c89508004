import { applyPatch, type Operation, Pointer } from 'rfc6902';
import { DragomanError } from '../base/errors.ts';
import { checkLimit, type Limits } from '../base/limits.ts';
import { checker } from '../base/validation.ts';
import { isObject, type JsonObject, type JsonValue, valueAt } from '../shared/json.ts';
import type { ContentNode } from './node.ts';

const FORBIDDEN_KEYS = ['__proto__', 'constructor', 'prototype'];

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
  for (const [index, given] of checkPatch(patch).entries()) {
    const step = `Step ${index + 1} of the JSON Patch (${given.op} ${given.path})`;
    const path = checkPointer(result, given.path, given.op !== 'add' && !('from' in given), step);
    const from = 'from' in given && { from: checkPointer(result, given.from, true, step) };
    const [error] = applyPatch(result, [{ ...given, path, ...from }]);
    if (error?.name === 'TestError') throw new DragomanError('conflict', `${step} found another value`);
    if (error) throw new DragomanError('invalid', `${step} cannot be applied: ${error.message}`);
    // A copy can double the node's size, so a short patch could otherwise exhaust memory.
    if (given.op === 'copy') checkLimit(limits, 'nodeBytes', JSON.stringify(result).length);
  }
  return result;
}

/**
 * Returns the JSON Pointer with its leading slash, after checking that it leads to an existing value or, without
 * `mustExist`, to a place where one can be added. The patch library cannot be left to check this: it follows inherited
 * properties and skips some key names.
 */
function checkPointer(root: JsonObject, given: string, mustExist: boolean, step: string): string {
  const path = given.startsWith('/') ? given : `/${given}`;
  const keys = Pointer.fromJSON(path).tokens.slice(1);
  let value: JsonValue | undefined = root;
  for (const [at, key] of keys.entries()) {
    if (FORBIDDEN_KEYS.includes(key)) throw new DragomanError('invalid', `${step} cannot use "${key}" as a key`);
    const isNew = !mustExist && at === keys.length - 1;
    const fits = Array.isArray(value)
      ? key === '-' || (/^\d+$/.test(key) && Number(key) <= value.length)
      : isObject(value);
    value = valueAt(value, [Array.isArray(value) ? Number(key) : key]);
    if (isNew ? !fits : value === undefined) throw new DragomanError('invalid', `${step} finds no place at ${path}`);
  }
  return path;
}
