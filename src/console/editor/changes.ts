import { diffArrays } from 'diff';
import { isObject, type JsonValue, type Path, valueAt } from '../../shared/json.ts';
import { isRichText } from '../../shared/rich-text.ts';
import { isEqual, keysOf } from '../lib/json.ts';

type OptionalJson = JsonValue | undefined;

/** One value that differs between two versions. With `isMoved`, it is an item that only has another place. */
type Change = { path: Path; before?: JsonValue; after?: JsonValue; isMoved?: boolean };

/** The smallest values that differ. Items are matched by their content, so adding one does not change those after it. */
export function changesBetween(before: OptionalJson, after: OptionalJson, path: Path = []): Change[] {
  if (isEqual(before, after)) return [];
  const whole = [{ path, before, after }];
  const given = [before, after].filter((it) => it !== undefined);
  if (given.some((it) => isRichText(it) || isReference(it))) return whole;
  const all = given.every(isObject) ? keysOf(...given.toReversed()) : [];
  // The kind of a block that was added or removed is in its label already.
  const keys = given.length === 1 && all.length > 1 ? all.filter((key) => !/^_?(kind|type|key)$/.test(key)) : all;
  if (keys.length > 0)
    return keys.flatMap((key) => changesBetween(valueAt(before, [key]), valueAt(after, [key]), [...path, key]));
  const [old, now] = [before ?? [], after ?? []];
  if (!Array.isArray(old) || !Array.isArray(now) || ![...old, ...now].some(isObject)) return whole;
  return changedItems(old, now, path);
}

export function isReference(value: OptionalJson): boolean {
  return isObject(value) && typeof value.ref === 'string' && /^node:\/\//.test(value.ref);
}

function changedItems(before: JsonValue[], after: JsonValue[], path: Path): Change[] {
  const parts = diffArrays(before, after, { comparator: isEqual });
  const isIn = (side: 'added' | 'removed', item: JsonValue): boolean =>
    parts.some((part) => part[side] && part.value.some((it) => isEqual(it, item)));
  const changes: Change[] = [];
  let removed: { item: JsonValue; index: number }[] = [];
  let [from, to] = [0, 0];
  const flush = (): void => {
    for (const { item, index } of removed) changes.push(...changesBetween(item, undefined, [...path, index]));
    removed = [];
  };
  for (const part of parts) {
    if (!part.added && !part.removed) flush();
    for (const item of part.value) {
      if (part.removed && !isIn('added', item)) removed.push({ item, index: from });
      else if (part.added && isIn('removed', item)) changes.push({ path: [...path, to], after: item, isMoved: true });
      else if (part.added) changes.push(...changesBetween(removed.shift()?.item, item, [...path, to]));
      if (!part.added) from++;
      if (!part.removed) to++;
    }
  }
  flush();
  return changes;
}
