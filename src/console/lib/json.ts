export type Json = string | number | boolean | null | Json[] | JsonObject;
export type JsonObject = { [key: string]: Json | undefined };
export type Path = readonly (string | number)[];

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Equal as JSON, whatever the order of keys. */
export function isEqual(a: Json | undefined, b: Json | undefined): boolean {
  if (a === b) return true;
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((it, at) => isEqual(it, b[at]));
  return isObject(a) && isObject(b) && keysOf(a, b).every((key) => isEqual(valueAt(a, [key]), valueAt(b, [key])));
}

export function keysOf(...objects: object[]): string[] {
  return [...new Set(objects.flatMap((object) => Object.keys(object)))];
}

/** Spells a path as the server does: `recommendations[0]/title`. */
export function formatPath(path: Path): string {
  return path.map((step, at) => (typeof step === 'number' ? `[${step}]` : at === 0 ? step : `/${step}`)).join('');
}

export function valueAt(root: Json | undefined, path: Path): Json | undefined {
  return path.reduce<Json | undefined>(
    (value, step) =>
      typeof value === 'object' && value && Object.hasOwn(value, step) ? (value as JsonObject)[step] : undefined,
    root,
  );
}

/** The object at a path, or an empty one. */
export function objectAt(root: Json | undefined, ...path: Path): JsonObject {
  const value = valueAt(root, path);
  return isObject(value) ? value : {};
}

/** A copy with the value at `path` replaced. `undefined` removes a key. */
export function withValue<T extends Json | undefined>(root: T, [step, ...rest]: Path, value: Json | undefined): T {
  if (step === undefined) return value as T;
  const child = withValue(valueAt(root, [step]), rest, value);
  if (Array.isArray(root)) return root.with(Number(step), child ?? null) as T;
  const copy: JsonObject = { ...(isObject(root) && root), [step]: child };
  if (child === undefined) delete copy[step];
  return copy as T;
}

/** Every value with its path, parents first. */
export function* walk(value: Json | undefined, path: Path = []): Generator<[Path, Json]> {
  if (value === undefined) return;
  yield [path, value];
  const children = Array.isArray(value) ? value.entries() : isObject(value) ? Object.entries(value) : [];
  for (const [step, child] of children) yield* walk(child, [...path, step]);
}
