import { isObject, type JsonObject, type JsonValue } from '../../base/json.ts';

const ONE_SCHEMA = 'items additionalItems additionalProperties contains propertyNames not if then else'.split(' ');
const SCHEMA_LISTS = ['items', 'allOf', 'anyOf', 'oneOf'];
const SCHEMA_MAPS = ['properties', 'patternProperties', 'definitions', '$defs', 'dependencies'];
/** Ajv would take these for another dialect, base address or calling convention. */
const DROPPED = ['$schema', '$id', 'id', '$async'];

/** The address under which Ajv knows a definition. Unlike a URL's host, its namespace keeps its letter case. */
export function schemaUri(qname: string): string {
  return `qname:/${qname.replace(':', '/')}`;
}

/** The definition that such an address leads into. */
export function qnameAt(uri: string): string {
  return uri.split(/[/#]/).slice(1, 3).join(':');
}

/** Spells such addresses in a message the way that users write them. */
export function showUris(message: string): string {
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

function hoistRequired({ properties }: JsonObject, schema: JsonObject): void {
  if (typeof schema.required === 'boolean') delete schema.required;
  const declared = Object.entries(isObject(properties) ? properties : {});
  const flagged = declared.filter(([, child]) => isObject(child) && child.required === true).map(([name]) => name);
  const listed = schema.required ?? [];
  if (flagged.length > 0 && Array.isArray(listed)) schema.required = [...new Set([...listed, ...flagged])];
}

function mergeExclusive(schema: JsonObject, bound: string, flag: string): void {
  if (schema[flag] === false) delete schema[flag];
  if (schema[flag] !== true) return;
  schema[flag] = schema[bound];
  delete schema[bound];
}
