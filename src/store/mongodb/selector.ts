import type { Document } from 'mongodb';
import { isObject, type JsonValue } from '../../shared/json.ts';
import type { Condition, FieldCondition } from '../query/condition.ts';
import { encode, encodePath, fieldOf } from './documents.ts';

/** A MongoDB filter that every match passes. Unless it is `exact`, other records may pass too. */
type Selector = { filter: Document; exact: boolean };

/** A pattern of literal text with an optional `^`, which means the same in every dialect of regular expressions. */
const PLAIN_PATTERN = /^\^?[\p{L}\p{N} _:/-]*$/u;

/**
 * Translates a condition into a MongoDB filter. It is inexact, and the caller must test the results in memory, where
 * MongoDB would answer differently from the embedded store: for patterns (another dialect, which backtracks), equality
 * of objects (it compares the order of keys) and `$elemMatch` on bare values. `locate` maps a path to its field.
 */
export function selectorOf(condition: Condition, locate: (path: string) => string = fieldOf): Selector {
  if (!('parts' in condition)) {
    const { filter, exact } = testOf(condition);
    return { filter: { [locate(condition.path)]: filter }, exact };
  }
  const parts = condition.parts.map((part) => selectorOf(part, locate));
  const exact = parts.every((part) => part.exact);
  const filters = (condition.op === '$nor' ? parts.filter((part) => part.exact) : parts).map(({ filter }) => filter);
  return { filter: filters.length > 0 ? { [condition.op]: filters } : {}, exact };
}

/** A projection of just what is needed to decide a condition and to sort by `paths`. */
export function projectionOf(condition: Condition, paths: string[]): Document {
  // A projection cannot name an item of an array, nor both a field and a part of it.
  const fields = [...pathsOf(condition), ...paths].map((path) => fieldOf(path).replace(/\.\d+(\..*)?$/s, ''));
  const outermost = fields.filter((field) => !fields.some((other) => field.startsWith(`${other}.`)));
  return Object.fromEntries(['revision', ...outermost].map((field) => [field, 1]));
}

export function pathsOf(condition: Condition): string[] {
  return 'parts' in condition ? condition.parts.flatMap(pathsOf) : [condition.path];
}

function testOf(leaf: FieldCondition): Selector {
  switch (leaf.op) {
    case '$in':
      if (!leaf.operand.some(holdsObject)) return { filter: { $in: encode(leaf.operand) }, exact: true };
      return { filter: leaf.operand.includes(null) ? { $nin: [] } : { $exists: true }, exact: false };
    case '$pattern': {
      const [source, flags] = leaf.operand;
      const plain = { $regex: source, $options: flags.replaceAll('u', '') };
      return { filter: PLAIN_PATTERN.test(source) ? plain : { $exists: true }, exact: false };
    }
    case '$elemMatch': {
      if (leaf.bare) return { filter: { $exists: true }, exact: false };
      const { filter, exact } = selectorOf(leaf.operand, encodePath);
      return { filter: { $elemMatch: filter }, exact };
    }
    default:
      return { filter: { [leaf.op]: encode(leaf.operand) }, exact: true };
  }
}

function holdsObject(value: JsonValue): boolean {
  return Array.isArray(value) ? value.some(holdsObject) : isObject(value);
}
