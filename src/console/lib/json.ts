import { formatPath, isObject, type JsonObject, type JsonValue, type Path, valueAt } from '../../shared/json.ts';

/** Equal as JSON, whatever the order of keys. */
export function isEqual(a: JsonValue | undefined, b: JsonValue | undefined): boolean {
  if (a === b) return true;
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((it, at) => isEqual(it, b[at]));
  return isObject(a) && isObject(b) && keysOf(a, b).every((key) => isEqual(valueAt(a, [key]), valueAt(b, [key])));
}

/** The keys of all the objects, each once, in order of first appearance. */
export function keysOf(...objects: object[]): string[] {
  return [...new Set(objects.flatMap((object) => Object.keys(object)))];
}

/** The object at a path, or an empty one. */
export function objectAt(root: JsonValue | undefined, ...path: Path): JsonObject {
  const value = valueAt(root, path);
  return isObject(value) ? value : {};
}

/** A copy with the value at `path` replaced. `undefined` removes a key. */
export function withValue<T extends JsonValue | undefined>(
  root: T,
  [step, ...rest]: Path,
  value: JsonValue | undefined,
): T {
  if (step === undefined) return value as T;
  const child = withValue(valueAt(root, [step]), rest, value);
  if (Array.isArray(root)) return root.with(Number(step), child ?? null) as T;
  const copy: JsonObject = { ...(isObject(root) && root), [step]: child };
  if (child === undefined) delete copy[step];
  return copy as T;
}

/** Every value with its path, parents first. */
export function* walk(value: JsonValue | undefined, path: Path = []): Generator<[Path, JsonValue]> {
  if (value === undefined) return;
  yield [path, value];
  const children = Array.isArray(value) ? value.entries() : isObject(value) ? Object.entries(value) : [];
  for (const [step, child] of children) yield* walk(child, [...path, step]);
}

/** The path that `formatPath` wrote as `text`. `root` tells a key with a slash or bracket in it from two steps. */
export function parsePath(text: string, root: JsonValue): Path {
  for (const [path] of walk(root)) if (formatPath(path) === text) return path;
  return [...text.matchAll(/\[(\d+)\]|[^/[]+/g)].map(([step, index]) => (index ? Number(index) : step));
}
