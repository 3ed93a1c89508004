/**
 * Gives what `JSON.parse(JSON.stringify(value))` gives. The copy shares the strings, so a long text takes no time. The
 * value must have no cycle.
 */
export function cloneJson<T>(value: T): T {
  return clone(value) as T;
}

function clone(value: unknown): unknown {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null || value === undefined) return value;
  if (typeof value === 'number') return Number.isFinite(value) ? value + 0 : null;
  if (Array.isArray(value)) return Array.from(value, (item) => clone(item) ?? null);
  if (!isPlain(value)) {
    const json = JSON.stringify(value);
    return json === undefined ? undefined : JSON.parse(json);
  }
  const copy: Record<string, unknown> = {};
  for (const key of Object.keys(value)) {
    const child = clone(value[key]);
    if (child !== undefined) copy[key] = child;
  }
  return copy;
}

/** Whether copying an object key by key does what JSON would. */
function isPlain(value: object): value is Record<string, unknown> {
  return (
    Object.getPrototypeOf(value) === Object.prototype && !('toJSON' in value) && !Object.hasOwn(value, '__proto__')
  );
}
