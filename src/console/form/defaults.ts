import { isObject, type JsonObject, type JsonValue } from '../../shared/json.ts';
import { objectAt } from '../lib/json.ts';
import { childSchema, choicesOf, type InputKind, isRequired, kindOf, resolve, tagOf } from './schema.ts';

const MAX_DEPTH = 4;
const BLANKS: Partial<Record<InputKind, JsonValue>> = {
  number: 0,
  boolean: false,
  relation: {},
  array: [],
  locales: [],
};

/**
 * The properties that a new object starts with: each `default`, and the constants that name its kind. An optional
 * object is left out if it would then lack something that it requires.
 */
export function defaultsOf(schema: JsonObject, root: JsonObject, depth = 0): JsonObject {
  const entries = Object.keys(objectAt(schema, 'properties')).flatMap((key): [string, JsonValue][] => {
    const given = childSchema(schema, key);
    const child = resolve(given, root, undefined);
    const value = child.default ?? tagOf(child);
    if (value !== undefined) return [[key, value]];
    if (depth === MAX_DEPTH || child.oneOf || child.anyOf || (depth > 0 && given.$ref)) return [];
    const inner = defaultsOf(child, root, depth + 1);
    const lacks = Object.keys(objectAt(child, 'properties')).some((it) => isRequired(child, it) && !(it in inner));
    return Object.keys(inner).length > 0 && (!lacks || isRequired(schema, key)) ? [[key, inner]] : [];
  });
  return Object.fromEntries(entries);
}

/** What a new item or entry starts as. */
export function blankFor(schema: JsonObject, root: JsonObject): JsonValue {
  const kind = kindOf(schema, undefined);
  const isGroup = kind === 'object' || schema.type === 'object';
  return schema.default ?? choicesOf(schema)?.[0]?.value ?? BLANKS[kind] ?? (isGroup ? defaultsOf(schema, root) : '');
}

/** An empty value of the same type; null for numbers and booleans. */
export function emptyLike(value: JsonValue | undefined): JsonValue {
  return typeof value === 'string' ? '' : Array.isArray(value) ? [] : isObject(value) ? {} : null;
}
