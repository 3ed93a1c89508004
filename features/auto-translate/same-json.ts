/**
 * Whether two values would be equal once stored as JSON, which drops undefined members. The order of keys does not
 * count. It is quick for values that share their large parts.
 */
export function isSameJson(one: unknown, other: unknown): boolean {
  if (one === other) return true;
  if (typeof one !== 'object' || typeof other !== 'object' || !one || !other) return false;
  if (Array.isArray(one) && Array.isArray(other))
    return one.length === other.length && one.every((item, at) => isSameJson(item, other[at]));
  if (Array.isArray(one) || Array.isArray(other)) return false;
  const own = (object: object, key: string): unknown =>
    Object.hasOwn(object, key) ? Reflect.get(object, key) : undefined;
  return (
    Object.keys(one).every((key) => isSameJson(own(one, key), own(other, key))) &&
    Object.keys(other).every((key) => Object.hasOwn(one, key) || own(other, key) === undefined)
  );
}
