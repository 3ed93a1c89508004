/** Edits to the fields of a type's definition. Each keeps every keyword that it does not concern. */
import type { JsonObject } from '../../shared/json.ts';
import { objectAt, withValue } from '../lib/json.ts';

type FieldKind = { label: string; schema: JsonObject };

/** The kinds of field that the form offers, each with the keywords that make it. */
export const FIELD_KINDS = {
  text: { label: 'Text', schema: { type: 'string' } },
  html: { label: 'Rich text', schema: { type: 'string', format: 'html' } },
  markdown: { label: 'Rich text (Markdown)', schema: { type: 'string', format: 'markdown' } },
  choice: { label: 'Choice', schema: { type: 'string', enum: [] } },
  tags: { label: 'Tags', schema: { type: 'array', items: { type: 'string' }, uniqueItems: true } },
  number: { label: 'Number', schema: { type: 'number' } },
  integer: { label: 'Whole number', schema: { type: 'integer' } },
  boolean: { label: 'Yes or no', schema: { type: 'boolean' } },
  date: { label: 'Date', schema: { type: 'string', format: 'date' } },
  instant: { label: 'Date and time', schema: { type: 'string', format: 'date-time' } },
  email: { label: 'Email address', schema: { type: 'string', format: 'email' } },
  url: { label: 'Web address', schema: { type: 'string', format: 'uri' } },
  reference: { label: 'Image or other item', schema: { type: 'object', _relator: {} } },
  references: { label: 'Several images or items', schema: { type: 'array', _relator: {} } },
} satisfies Record<string, FieldKind>;

export type KindName = keyof typeof FIELD_KINDS;

/** Keywords that describe a field whatever its kind. */
const COMMON = ['title', 'description', 'required', 'translatable', 'perLocale'];
const COMPOSED = ['$ref', 'oneOf', 'anyOf', 'allOf', 'properties', 'const'];

/** Undefined for a schema that the form cannot build, such as nested fields or blocks. */
export function kindOfField(field: JsonObject): KindName | undefined {
  if (COMPOSED.some((keyword) => keyword in field)) return undefined;
  const shapeOf = (schema: JsonObject): string => {
    const { type, format, enum: choices, _relator, uniqueItems } = schema;
    return JSON.stringify([
      type,
      format,
      Boolean(choices),
      Boolean(_relator),
      !_relator && [objectAt(schema, 'items').type, uniqueItems],
    ]);
  };
  return (Object.keys(FIELD_KINDS) as KindName[]).find((name) => shapeOf(FIELD_KINDS[name].schema) === shapeOf(field));
}

/** Rules of the old kind, such as a `maxLength`, are dropped. */
export function withKind(field: JsonObject, kind: KindName): JsonObject {
  return {
    ...FIELD_KINDS[kind].schema,
    ...Object.fromEntries(Object.entries(field).filter(([key]) => COMMON.includes(key))),
  };
}

/** A name for programs that is not among `taken`: "Release date" gives `releaseDate`, or else `releaseDate2`. */
export function keyFor(label: string, taken: string[], fallback: string): string {
  const words =
    label
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? [];
  const joined = words.map((word, at) => (at > 0 ? word.charAt(0).toUpperCase() + word.slice(1) : word)).join('');
  // A key that is a number would be put first by every JavaScript object.
  const stem = /^[a-z]/.test(joined) ? joined : fallback + joined;
  let key = stem;
  for (let number = 2; taken.includes(key) || key in Object.prototype; number++) key = stem + number;
  return key;
}

export function fieldsOf(definition: JsonObject): [string, JsonObject][] {
  return Object.entries(objectAt(definition, 'properties')) as [string, JsonObject][];
}

/** The definition with these fields, in this order. A field that is gone is no longer required. */
export function withFields(definition: JsonObject, fields: [string, JsonObject][]): JsonObject {
  const properties = Object.fromEntries(fields);
  const gone = fieldsOf(definition).flatMap(([key]) => (Object.hasOwn(properties, key) ? [] : key));
  return withoutRequired({ ...definition, properties }, gone);
}

export function withRequired(definition: JsonObject, key: string, isRequired: boolean): JsonObject {
  return withValue(withoutRequired(definition, [key]), ['properties', key, 'required'], isRequired || undefined);
}

function withoutRequired(definition: JsonObject, keys: string[]): JsonObject {
  const { required } = definition;
  return Array.isArray(required)
    ? { ...definition, required: required.filter((key) => !keys.includes(String(key))) }
    : definition;
}
