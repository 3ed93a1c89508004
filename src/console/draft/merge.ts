import { isObject, type JsonValue, type Path, valueAt } from '../../shared/json.ts';
import { isEqual, keysOf } from '../lib/json.ts';

type Maybe = JsonValue | undefined;

/** Lays my changes to `base` over theirs. Where both changed one value mine stays, and its path joins `clashes`. */
export function merge(base: Maybe, mine: Maybe, theirs: Maybe, clashes: Path[], path: Path = []): Maybe {
  if (isEqual(base, mine)) return theirs;
  if (isEqual(base, theirs) || isEqual(mine, theirs)) return mine;
  const child = (step: string | number): Maybe =>
    merge(valueAt(base, [step]), valueAt(mine, [step]), valueAt(theirs, [step]), clashes, [...path, step]);
  if (isObject(mine) && isObject(theirs)) {
    const entries = keysOf(theirs, mine).map((key) => [key, child(key)] as const);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }
  if (Array.isArray(base) && keepsPlaces(base, mine) && keepsPlaces(base, theirs))
    return base.map((_, index) => child(index) ?? null);
  clashes.push(path);
  return mine;
}

/** Items are merged one by one only while an index still means the same item. */
function keepsPlaces(base: JsonValue[], changed: Maybe): boolean {
  if (!Array.isArray(changed) || changed.length !== base.length) return false;
  const before = new Set(base.map((item) => JSON.stringify(item)));
  return changed.every((item, index) => isEqual(item, base[index]) || !before.has(JSON.stringify(item)));
}
