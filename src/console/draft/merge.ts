import { isObject, type JsonValue, type Path, valueAt } from '../../shared/json.ts';
import { isEqual, keysOf } from '../lib/json.ts';

type OptionalJson = JsonValue | undefined;

/**
 * A three-way merge of two edits of `base`. Where both changed the same value, mine is kept and its path is added to
 * `conflicts`.
 */
export function merge(
  base: OptionalJson,
  mine: OptionalJson,
  theirs: OptionalJson,
  conflicts: Path[],
  path: Path = [],
): OptionalJson {
  if (isEqual(base, mine)) return theirs;
  if (isEqual(base, theirs) || isEqual(mine, theirs)) return mine;
  const child = (step: string | number): OptionalJson =>
    merge(valueAt(base, [step]), valueAt(mine, [step]), valueAt(theirs, [step]), conflicts, [...path, step]);
  if (isObject(mine) && isObject(theirs)) {
    const entries = keysOf(theirs, mine).map((key) => [key, child(key)] as const);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }
  if (Array.isArray(base) && keepsOrder(base, mine) && keepsOrder(base, theirs))
    return base.map((_, index) => child(index) ?? null);
  conflicts.push(path);
  return mine;
}

/** Whether no item was added, removed or moved, so that the arrays can be merged index by index. */
function keepsOrder(base: JsonValue[], changed: OptionalJson): boolean {
  if (!Array.isArray(changed) || changed.length !== base.length) return false;
  const before = new Set(base.map((item) => JSON.stringify(item)));
  return changed.every((item, index) => isEqual(item, base[index]) || !before.has(JSON.stringify(item)));
}
