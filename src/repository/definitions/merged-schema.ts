import { isObject, type JsonObject, type JsonValue, own } from '../../shared/json.ts';
import { contentOf, type Features } from '../node.ts';
import { DEFINITION_SCHEMA, type Definition } from './definition.ts';
import type { Dictionary } from './dictionary.ts';
import { normalizeSchema } from './normalize-schema.ts';

const DIALECT = 'http://json-schema.org/draft-07/schema#';
/** The keys of a definition that are not JSON Schema. */
const NON_SCHEMA_KEYS = [...Object.keys(DEFINITION_SCHEMA.properties ?? {}).filter((key) => key !== 'type'), 'rules'];
/** Keywords that constrain the whole node and cannot be merged key by key. Each definition's go into `allOf`. */
const CONDITIONS = ['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else', 'dependencies', '$ref'];

/**
 * Merges a type, its ancestors and its features into one self-contained JSON Schema, for building a form. Where they
 * disagree on a property, a type overrides its ancestors and a feature overrides the type. Validation does not use
 * this: a write must satisfy each schema separately.
 */
export function mergedSchema(dictionary: Dictionary, type: Definition, _features: Features): JsonObject {
  const features = dictionary.featuresOf({ _type: type._qname, _features });
  const layers = [
    ...dictionary.lineage(type._qname).reverse(),
    ...Object.keys(features).flatMap((it) => dictionary.get(it) ?? []),
  ];
  const referenced = new Set<string>();
  let merged: JsonObject = { type: 'object', properties: {} };
  const conditions: JsonObject[] = [];
  for (const layer of layers) {
    const { definitions: _, $defs: __, ...schema } = schemaOf(layer, referenced);
    const entries = Object.entries(schema);
    merged = overlay(merged, Object.fromEntries(entries.filter(([key]) => !CONDITIONS.includes(key))));
    const condition = entries.filter(([key]) => CONDITIONS.includes(key));
    if (condition.length > 0) conditions.push(Object.fromEntries(condition));
  }

  const definitions: JsonObject = {};
  for (const qname of referenced) {
    const definition = dictionary.get(qname);
    if (!definition) continue;
    const { _parent } = definition;
    const allOf = [definition.allOf ?? [], _parent ? [{ $ref: `qname://${_parent.replace(':', '/')}` }] : []].flat();
    definitions[qname] = schemaOf({ ...definition, ...(allOf.length > 0 && { allOf }) }, referenced);
  }
  const { _qname, title, description } = type;
  const rest = { ...(conditions.length > 0 && { allOf: conditions }), ...(referenced.size > 0 && { definitions }) };
  return { $schema: DIALECT, ...merged, ...rest, title, description, _qname, _features: features };
}

/**
 * A definition's own schema, with each `$ref` rewritten to `#/definitions/{qname}`. Adds those QNames to `referenced`.
 */
function schemaOf(definition: Definition, referenced: Set<string>): JsonObject {
  const keywords = Object.entries(contentOf(definition)).filter(([key]) => !NON_SCHEMA_KEYS.includes(key));
  return JSON.parse(JSON.stringify(normalizeSchema(Object.fromEntries(keywords))), (key, value) => {
    const match =
      key === '$ref' && typeof value === 'string' && /^(?:qname:\/([^/]+)\/([^#]+))?(?:#(.*))?$/.exec(value);
    if (!match) return value;
    const [, namespace, name, pointer = ''] = match;
    const qname = namespace ? `${namespace}:${name}` : definition._qname;
    referenced.add(qname);
    return `#/definitions/${qname}${pointer}`;
  });
}

/** Deep-merges two schemas. `override` wins, except that `required` lists are united. */
function overlay(base: JsonObject, override: JsonObject): JsonObject {
  const combine = (
    key: string,
    baseValue: JsonValue | undefined,
    overrideValue: JsonValue | undefined,
  ): JsonValue | undefined => {
    if (key === 'required' && Array.isArray(baseValue) && Array.isArray(overrideValue))
      return [...new Set([...baseValue, ...overrideValue])];
    return isObject(baseValue) && isObject(overrideValue) ? overlay(baseValue, overrideValue) : overrideValue;
  };
  const merged = Object.entries(override).map(([key, value]) => [key, combine(key, own(base, key), value)]);
  return { ...base, ...Object.fromEntries(merged) };
}
