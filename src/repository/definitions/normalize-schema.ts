import { isObject, type JsonObject, type JsonValue } from '../../shared/json.ts';

/** Keywords whose value is one schema. The next two lists have those with an array and with a map of schemas. */
export const ONE_SCHEMA = 'items additionalItems additionalProperties contains propertyNames not if then else'.split(
  ' ',
);
export const SCHEMA_LISTS = ['items', 'allOf', 'anyOf', 'oneOf'];
export const SCHEMA_MAPS = ['properties', 'patternProperties', 'definitions', '$defs', 'dependencies'];
/** Keywords that would make Ajv switch dialect, change the base URI, or validate asynchronously. */
const DROPPED = ['$schema', '$id', 'id', '$async'];

/**
 * The URI under which Ajv knows a definition: `custom:article` is `qname:/custom/article`. Users write `qname://`, but
 * that would make the namespace a host name, which loses its letter case.
 */
export function schemaUri(qname: string): string {
  return `qname:/${qname.replace(':', '/')}`;
}

/** The QName of the definition that a `schemaUri`, with or without a fragment, points into. */
export function qnameAt(uri: string): string {
  return uri.split(/[/#]/).slice(1, 3).join(':');
}

/** Rewrites the schema URIs in an error message to the `qname://` form that users write. */
export function toUserUris(message: string): string {
  return message.replaceAll('qname:/', 'qname://');
}

/** Rewrites the Cloud CMS dialect (draft 4, with `required: true` on a property) as draft 7. */
export function normalizeSchema(source: JsonObject): JsonObject {
  const schema = Object.fromEntries(Object.entries(source).filter(([key]) => !DROPPED.includes(key)));
  const normalize = (value: JsonValue): JsonValue => (isObject(value) ? normalizeSchema(value) : value);
  for (const [key, value] of Object.entries(schema)) {
    if (ONE_SCHEMA.includes(key) && isObject(value)) schema[key] = normalizeSchema(value);
    if (SCHEMA_LISTS.includes(key) && Array.isArray(value)) schema[key] = value.map(normalize);
    if (SCHEMA_MAPS.includes(key) && isObject(value)) {
      schema[key] = Object.fromEntries(Object.entries(value).map(([name, child]) => [name, normalize(child ?? null)]));
    }
  }
  if (typeof schema.$ref === 'string') schema.$ref = schema.$ref.replace(/^qname:\/\//, 'qname:/');
  hoistRequired(source, schema);
  mergeExclusive(schema, 'minimum', 'exclusiveMinimum');
  mergeExclusive(schema, 'maximum', 'exclusiveMaximum');
  return schema;
}

/** Moves each property's `required: true` into the parent schema's `required` list. */
function hoistRequired({ properties }: JsonObject, schema: JsonObject): void {
  if (typeof schema.required === 'boolean') delete schema.required;
  const declared = Object.entries(isObject(properties) ? properties : {});
  const flagged = declared.filter(([, child]) => isObject(child) && child.required === true).map(([name]) => name);
  const listed = schema.required ?? [];
  if (flagged.length > 0 && Array.isArray(listed)) schema.required = [...new Set([...listed, ...flagged])];
}

/** Turns draft 4's `{minimum: 5, exclusiveMinimum: true}` into `{exclusiveMinimum: 5}`, and likewise for maximum. */
function mergeExclusive(schema: JsonObject, bound: string, flag: string): void {
  if (schema[flag] === false) delete schema[flag];
  if (schema[flag] !== true) return;
  schema[flag] = schema[bound];
  delete schema[bound];
}
