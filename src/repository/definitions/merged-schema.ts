import { isObject, type JsonObject, type JsonValue, own } from '../../base/json.ts';
import { contentOf, type Features } from '../node.ts';
import { DEFINITION_SCHEMA, type Definition } from './definition.ts';
import type { Dictionary } from './dictionary.ts';
import { normalizeSchema } from './normalize-schema.ts';

const DIALECT = 'http://json-schema.org/draft-07/schema#';
const NO_SCHEMA = [...Object.keys(DEFINITION_SCHEMA.properties ?? {}).filter((key) => key !== 'type'), 'rules'];
/** These judge a whole node, so those of several definitions stand side by side in `allOf`. */
const CONDITIONS = ['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else', 'dependencies', '$ref'];

/**
 * One self-contained JSON Schema for a type with its ancestors and features, to build a form from. Where two say
 * different things of one property, the nearer wins; a write must still satisfy both.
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

/** A definition's own schema, with each `$ref` turned to `#/definitions/{qname}` and that QName added to `referenced`. */
function schemaOf(definition: Definition, referenced: Set<string>): JsonObject {
  const keywords = Object.entries(contentOf(definition)).filter(([key]) => !NO_SCHEMA.includes(key));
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

function overlay(below: JsonObject, above: JsonObject): JsonObject {
  const combine = (key: string, low: JsonValue | undefined, high: JsonValue | undefined): JsonValue | undefined => {
    if (key === 'required' && Array.isArray(low) && Array.isArray(high)) return [...new Set([...low, ...high])];
    return isObject(low) && isObject(high) ? overlay(low, high) : high;
  };
  const laid = Object.entries(above).map(([key, value]) => [key, combine(key, own(below, key), value)]);
  return { ...below, ...Object.fromEntries(laid) };
}
