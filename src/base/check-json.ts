import { formatPath, isObject, type JsonObject } from '../shared/json.ts';
import { DragomanError } from './errors.ts';
import { checkLimit, type Limits } from './limits.ts';

/**
 * Throws if parsed JSON is past the limit on values or nesting, or cannot be stored unchanged: a number that overflowed
 * to infinity, or a `__proto__` key. Returns the number of values in it, objects and arrays included. `depth` is the
 * number of levels around it.
 */
export function checkJson(root: unknown, limits: Limits, depth = 0): number {
  let values = 0;
  const path: (string | number)[] = [];
  const refuse = (reason: string): never => {
    throw new DragomanError('invalid', `${reason} (at ${formatPath(path) || 'the top'})`);
  };
  const visit = (value: unknown): void => {
    checkLimit(limits, 'nodeValues', ++values);
    if (typeof value === 'number' && !Number.isFinite(value)) refuse('A number is too large');
    if (typeof value !== 'object' || value === null) return;
    checkLimit(limits, 'depth', depth + path.length + 1);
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

/**
 * Checks the limits on values and nesting before JSON is parsed, since parsing `[{},{},…]` takes twenty times its size
 * in memory. For valid JSON it counts as `checkJson` does. It does not check the syntax.
 */
export function checkJsonText(text: string, limits: Limits): void {
  // Besides the outermost value, there is one after each comma, and one at the start of each non-empty container.
  let values = 1;
  let depth = 0;
  let hasJustOpened = false;
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    if (character <= ' ') continue;
    const closes = character === '}' || character === ']';
    if (character === ',' || (hasJustOpened && !closes)) checkLimit(limits, 'nodeValues', ++values);
    hasJustOpened = character === '{' || character === '[';
    if (hasJustOpened) checkLimit(limits, 'depth', ++depth);
    else if (closes) depth--;
    else if (character === '"') at = endOfString(text, at);
  }
}

/** The offset of the quote that closes the string which opens at `start`, or the text's length if there is none. */
function endOfString(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text[at - 1 - backslashes] === '\\') backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return text.length;
}

/** Returns `value` if it is a JSON object, and otherwise throws `invalid`. `what` names it in the message. */
export function expectObject(value: unknown, what: string): JsonObject {
  if (isObject(value)) return value;
  throw new DragomanError('invalid', `${what} must be a JSON object`);
}
