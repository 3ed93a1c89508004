import { isObject, type JsonValue, type Path, valueAt } from '../../shared/json.ts';
import { isEqual, keysOf } from '../lib/json.ts';
import { mergeSequence } from './merge-sequence.ts';
import { mergeText } from './merge-text.ts';

type OptionalJson = JsonValue | undefined;

/**
 * A three-way merge of two edits of `base`: objects by key, arrays by item and texts by paragraph. Where both changed
 * the same part, mine is kept and the path of the value is added to `conflicts`.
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
  if (typeof base === 'string' && typeof mine === 'string' && typeof theirs === 'string') {
    const { text = mine, hasConflict = true } = mergeText(base, mine, theirs) ?? {};
    if (hasConflict) conflicts.push(path);
    return text;
  }
  // Items may have changed places, so a conflict within one is reported for the whole array.
  const within: Path[] = [];
  const items =
    Array.isArray(base) && Array.isArray(mine) && Array.isArray(theirs)
      ? mergeSequence(base, mine, theirs, (old, own, other) => {
          if ([old, own, other].every((it) => it.length === 1))
            return [merge(old[0], own[0], other[0], within) ?? null];
          within.push(path);
          return own;
        })
      : undefined;
  if (!items || within.length > 0) conflicts.push(path);
  return items ?? mine;
}

/** Whether no item was added, removed or moved, so that the arrays can be merged index by index. */
function keepsOrder(base: JsonValue[], changed: OptionalJson): boolean {
  if (!Array.isArray(changed) || changed.length !== base.length) return false;
  const before = new Set(base.map((item) => JSON.stringify(item)));
  return changed.every((item, index) => isEqual(item, base[index]) || !before.has(JSON.stringify(item)));
}
