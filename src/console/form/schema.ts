import { isObject, type JsonObject, type JsonValue, type Path, valueAt } from '../../shared/json.ts';
import { isRichText } from '../../shared/rich-text.ts';
import { keysOf, objectAt } from '../lib/json.ts';
import { humanize } from '../lib/wording.ts';

const MAX_REFERENCES = 20;

type Choice = { value: JsonValue; label: string };

function listAt(schema: JsonObject, keyword: string): JsonValue[] {
  const list = schema[keyword];
  return Array.isArray(list) ? list : [];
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
  const alternatives = choicesOf(schema) ? [] : [...listAt(schema, 'oneOf'), ...listAt(schema, 'anyOf')].map(follow);
  const parts = [
    ...(steps ? [follow(objectAt(root, ...steps))] : []),
    ...listAt(schema, 'allOf').map(follow),
    ...alternatives.filter((it) => fits(it, value)).slice(0, 1),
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

/** Whether a value has the type and the `const` properties of one alternative of `oneOf` or `anyOf`. */
function fits(schema: JsonObject, value: JsonValue | undefined): boolean {
  if (value === undefined) return schema.type !== 'null';
  const types = [schema.type ?? typeOf(value)].flat().map((type) => (type === 'integer' ? 'number' : type));
  const isTagged = Object.entries(objectAt(schema, 'properties')).every(([key, property]) => {
    const tag = valueAt(property, ['const']);
    return tag === undefined || tag === (valueAt(value, [key]) ?? tag);
  });
  return types.includes(typeOf(value)) && isTagged;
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

export type InputKind = 'choice' | 'text' | 'number' | 'boolean' | 'object' | 'array' | 'locales' | 'relation' | 'json';

/** The kind of input for a value. The value's actual type overrides the schema's, so that no data is hidden. */
export function kindOf(schema: JsonObject, value: JsonValue | undefined): InputKind {
  if (choicesOf(schema)) return 'choice';
  if (isRichText(value)) return 'text';
  const implied = schema.properties ? 'object' : schema.format ? 'string' : undefined;
  const declared = [schema.type].flat().find((type) => type !== 'null') ?? implied;
  const type = value === undefined || value === null ? declared : typeOf(value);
  if (type === 'string') return 'text';
  if (type === 'number' || type === 'integer') return 'number';
  if (type === 'array') return objectAt(schema, 'items').format === 'locale' ? 'locales' : 'array';
  if (type === 'boolean') return type;
  if (type === 'object' && schema._relator) return 'relation';
  return type === 'object' && (schema.properties || schema.additionalProperties || (value && declared !== 'object'))
    ? 'object'
    : 'json';
}

export function childSchema(schema: JsonObject, step: string | number): JsonObject {
  if (typeof step === 'string') return objectAt(valueAt(schema, ['properties', step]) ?? schema.additionalProperties);
  const item = objectAt(Array.isArray(schema.items) ? schema.items[step] : schema.items);
  return schema._relator ? { type: 'object', ...item, _relator: schema._relator } : item;
}

/** Accepts both JSON Schema's `required` list and `required: true` on the property, which config schemas use. */
export function isRequired(schema: JsonObject, key: string): boolean {
  return listAt(schema, 'required').includes(key) || childSchema(schema, key).required === true;
}

export function labelOf(schema: JsonObject, step: string | number): string {
  if (typeof step === 'number') return `${typeof schema.title === 'string' ? schema.title : 'Item'} ${step + 1}`;
  return typeof schema.title === 'string' && schema.title ? schema.title : humanize(step);
}

/** A readable label for a path: "Sections › Item 2 › Heading". */
export function labelAt(root: JsonObject, node: JsonObject, path: Path): string {
  let schema = resolve(root, root, node);
  const labels = path.map((step, depth) => {
    schema = resolve(childSchema(schema, step), root, valueAt(node, path.slice(0, depth + 1)));
    return labelOf(schema, step);
  });
  return labels.join(' › ');
}

/** What a new item or entry starts as. */
export function blankFor(schema: JsonObject): JsonValue {
  const blanks: Partial<Record<InputKind, JsonValue>> = {
    number: 0,
    boolean: false,
    object: {},
    relation: {},
    array: [],
    locales: [],
  };
  return (
    schema.default ??
    choicesOf(schema)?.[0]?.value ??
    blanks[kindOf(schema, undefined)] ??
    (schema.type === 'object' ? {} : '')
  );
}

/** An empty value of the same type; null for numbers and booleans. */
export function emptyLike(value: JsonValue | undefined): JsonValue {
  return typeof value === 'string' ? '' : Array.isArray(value) ? [] : isObject(value) ? {} : null;
}
