import { formatPath, isObject, type JsonObject } from '../shared/json.ts';
import { DragomanError } from './errors.ts';
import { checkLimit, type Limits } from './limits.ts';

/**
 * Throws if parsed JSON is nested too deeply or cannot be stored unchanged: a number that overflowed to infinity, or a
 * `__proto__` key. Returns the number of values in it, objects and arrays included.
 */
export function checkJson(root: unknown, limits: Limits): number {
  let values = 0;
  const path: (string | number)[] = [];
  const refuse = (reason: string): never => {
    throw new DragomanError('invalid', `${reason} (at ${formatPath(path) || 'the top'})`);
  };
  const visit = (value: unknown): void => {
    values++;
    if (typeof value === 'number' && !Number.isFinite(value)) refuse('A number is too large');
    if (typeof value !== 'object' || value === null) return;
    checkLimit(limits, 'depth', path.length + 1);
    for (const [key, child] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
      if (key === '__proto__') refuse('"__proto__" cannot be used as a key');
      path.push(key);
      visit(child);
      path.pop();
    }
  };
  visit(root);
  return values;
}

/** Returns `value` if it is a JSON object, and otherwise throws `invalid`. `what` names it in the message. */
export function expectObject(value: unknown, what: string): JsonObject {
  if (isObject(value)) return value;
  throw new DragomanError('invalid', `${what} must be a JSON object`);
}
