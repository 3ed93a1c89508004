import { isObject, type JsonObject, type JsonValue, type Path, valueAt } from '../../shared/json.ts';
import { isRichText } from '../../shared/rich-text.ts';
import { keysOf, objectAt } from '../lib/json.ts';
import { humanize } from '../lib/wording.ts';

const MAX_REFERENCES = 20;
/** The keyword under which a resolved schema has the name of its alternative, such as "Quote" for a block. */
export const KIND_NAME = '_kindName';
/** A value that fits no alternative, so that resolving a schema for it leaves them all out. */
const NO_ALTERNATIVE: JsonValue = [];

type Choice = { value: JsonValue; label: string };

function listAt(schema: JsonObject, keyword: string): JsonValue[] {
  const list = schema[keyword];
  return Array.isArray(list) ? list : [];
}

function alternativesOf(schema: JsonObject): JsonValue[] {
  return choicesOf(schema) ? [] : [...listAt(schema, 'oneOf'), ...listAt(schema, 'anyOf')];
}

/** One schema for a value, with `$ref`, `allOf` and the alternative that fits the value folded in. */
export function resolve(schema: JsonObject, root: JsonObject, value: JsonValue | undefined, depth = 0): JsonObject {
  if (depth > MAX_REFERENCES) return schema;
  const follow = (part: JsonValue): JsonObject => resolve(objectAt(part), root, value, depth + 1);
  const steps =
    typeof schema.$ref === 'string' &&
    schema.$ref
      .split('/')
      .slice(1)
      .map((it) => it.replaceAll('~1', '/').replaceAll('~0', '~'));
  const alternative = bestFit(
    alternativesOf(schema).map((it) => named(objectAt(it), follow(it))),
    value,
  );
  const parts = [
    ...(steps ? [follow(objectAt(root, ...steps))] : []),
    ...listAt(schema, 'allOf').map(follow),
    ...(alternative ? [alternative] : []),
    schema,
  ];
  return parts.reduce(overlay);
}

function overlay(below: JsonObject, above: JsonObject): JsonObject {
  const [low, high] = [objectAt(below, 'properties'), objectAt(above, 'properties')];
  const properties = keysOf(low, high).map((key) => [key, { ...objectAt(low, key), ...objectAt(high, key) }]);
  const required = [...listAt(below, 'required'), ...listAt(above, 'required')];
  return { ...below, ...above, ...(properties.length > 0 && { properties: Object.fromEntries(properties), required }) };
}

/** The alternatives of `oneOf` or `anyOf`, each as the whole schema of a value of that kind. */
export function variantsOf(schema: JsonObject, root: JsonObject): JsonObject[] {
  const whole = resolve(schema, root, NO_ALTERNATIVE);
  const { oneOf: _one, anyOf: _any, $ref: _ref, allOf: _all, ...common } = whole;
  return alternativesOf(whole)
    .map((it) => named(objectAt(it), resolve(objectAt(it), root, undefined)))
    .filter(({ type }) => type !== 'null')
    .map((it) => overlay(common, it));
}

/** Names an alternative by its title, or else by its constant, its definition or its first property. */
function named(given: JsonObject, schema: JsonObject): JsonObject {
  if (schema.title) return { ...schema, [KIND_NAME]: schema.title };
  if (!schema.properties) return schema;
  const properties = objectAt(schema, 'properties');
  const tag = Object.values(properties).flatMap((it) => tagOf(objectAt(it)) ?? [])[0];
  const name = tag ?? (typeof given.$ref === 'string' ? given.$ref.split('/').at(-1) : Object.keys(properties)[0]);
  return { ...schema, [KIND_NAME]: humanize(String(name ?? 'Item')) };
}

/** The one value that a schema allows, such as the `"quote"` that tells a block's kind. */
export function tagOf(schema: JsonObject): JsonValue | undefined {
  return schema.const ?? (listAt(schema, 'enum').length === 1 ? listAt(schema, 'enum')[0] : undefined);
}

/**
 * The alternative that has the value's type and constants, and declares most of its properties. Of two that do
 * equally well, the first is taken.
 */
export function bestFit(alternatives: JsonObject[], value: JsonValue | undefined): JsonObject | undefined {
  const declared = (schema: JsonObject): number =>
    Object.keys(objectAt(value)).filter((key) => Object.hasOwn(objectAt(schema, 'properties'), key)).length;
  return alternatives.filter((it) => fits(it, value)).sort((a, b) => declared(b) - declared(a))[0];
}

function fits(schema: JsonObject, value: JsonValue | undefined): boolean {
  if (value === undefined) return schema.type !== 'null';
  const types = [schema.type ?? typeOf(value)].flat().map((type) => (type === 'integer' ? 'number' : type));
  const isTagged = Object.entries(objectAt(schema, 'properties')).every(([key, property]) => {
    const tag = tagOf(objectAt(property));
    return tag === undefined || tag === (valueAt(value, [key]) ?? tag);
  });
  return value !== NO_ALTERNATIVE && types.includes(typeOf(value)) && isTagged;
}

function typeOf(value: JsonValue): string {
  return Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value;
}

export function choicesOf(schema: JsonObject): Choice[] | undefined {
  const label = (value: JsonValue): string => (typeof value === 'string' ? value : JSON.stringify(value));
  if (Array.isArray(schema.enum)) return schema.enum.map((value) => ({ value, label: label(value) }));
  const options = schema.const === undefined ? [...listAt(schema, 'oneOf'), ...listAt(schema, 'anyOf')] : [schema];
  const choices = options.flatMap((it) =>
    isObject(it) && it.const !== undefined
      ? { value: it.const, label: label((it !== schema && it.title) || it.const) }
      : [],
  );
  return choices.length > 0 && choices.length === options.length ? choices : undefined;
}

export type InputKind =
  'choice' | 'text' | 'number' | 'boolean' | 'object' | 'array' | 'locales' | 'tags' | 'relation' | 'json';

/** The kind of input for a value. The value's actual type overrides the schema's, so that no data is hidden. */
export function kindOf(schema: JsonObject, value: JsonValue | undefined, name?: string | number): InputKind {
  if (choicesOf(schema)) return 'choice';
  if (isRichText(value)) return 'text';
  const implied = schema.properties ? 'object' : schema.format ? 'string' : undefined;
  const declared = [schema.type].flat().find((type) => type !== 'null') ?? implied;
  const type = value === undefined || value === null ? declared : typeOf(value);
  if (type === 'string') return 'text';
  if (type === 'number' || type === 'integer') return 'number';
  if (type === 'array' && objectAt(schema, 'items').format === 'locale') return 'locales';
  if (type === 'array') return isTagList(schema, value, name) ? 'tags' : 'array';
  if (type === 'boolean') return type;
  if (type === 'object' && schema._relator) return 'relation';
  return type === 'object' && (schema.properties || schema.additionalProperties || (value && declared !== 'object'))
    ? 'object'
    : 'json';
}

/** A set of short texts: an array of plain strings that is called tags or keywords, or that may have no duplicates. */
function isTagList(schema: JsonObject, value: JsonValue | undefined, name: string | number | undefined): boolean {
  const { type, format, enum: allowed } = objectAt(schema, 'items');
  const items = Array.isArray(value) ? value : [];
  const holdsText = (type === 'string' || !schema.items) && !format && !schema._relator;
  const isSet = schema.format === 'tags' || schema.uniqueItems || allowed || /(?:tags|keywords)$/i.test(String(name));
  return Boolean(holdsText && isSet) && items.every((it) => typeof it === 'string');
}

export function childSchema(schema: JsonObject, step: string | number): JsonObject {
  if (typeof step === 'string') return objectAt(valueAt(schema, ['properties', step]) ?? schema.additionalProperties);
  const item = objectAt(Array.isArray(schema.items) ? schema.items[step] : schema.items);
  return schema._relator ? { type: 'object', ...item, _relator: schema._relator } : item;
}

/** The type of the nodes that a reference may lead to; `undefined` for any. */
export function relatedType(schema: JsonObject): string | undefined {
  const { nodeType } = objectAt(schema, '_relator');
  return typeof nodeType === 'string' && nodeType !== 'n:node' ? nodeType : undefined;
}

/** Accepts both JSON Schema's `required` list and `required: true` on the property, which config schemas use. */
export function isRequired(schema: JsonObject, key: string): boolean {
  return listAt(schema, 'required').includes(key) || childSchema(schema, key).required === true;
}

export function labelOf(schema: JsonObject, step: string | number): string {
  if (typeof step === 'number') return `${schema[KIND_NAME] ?? schema.title ?? 'Item'} ${step + 1}`;
  return typeof schema.title === 'string' && schema.title ? schema.title : humanize(step);
}

/** The schema of the value at a path. */
export function schemaAt(root: JsonObject, node: JsonObject, path: Path): JsonObject {
  return path.reduce(
    (schema: JsonObject, step, depth) =>
      resolve(childSchema(schema, step), root, valueAt(node, path.slice(0, depth + 1))),
    resolve(root, root, node),
  );
}

/** A readable label for a path: "Sections › Item 2 › Heading". */
export function labelAt(root: JsonObject, node: JsonObject, path: Path): string {
  return path.map((step, depth) => labelOf(schemaAt(root, node, path.slice(0, depth + 1)), step)).join(' › ');
}
