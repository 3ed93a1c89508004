import { compilePattern } from '../../base/pattern.ts';
import { isObject, type JsonObject, type JsonValue, own } from '../../shared/json.ts';

/** A schema or subschema with its URI, by which Ajv compiles it and against which its `$ref`s resolve. */
export type LocatedSchema = { uri: string; schema: JsonObject };

/** What a `SchemaView` needs of `Schemas`: resolving a `$ref`, and testing a value against a subschema. */
export interface SchemaSource {
  resolve(reference: string, from: string): LocatedSchema | undefined;
  accepts(uri: string, value: JsonValue): boolean;
}

/** The keywords by which a schema includes others for the same value. Most schemas have none. */
const INCLUDING_KEYWORDS = ['$ref', 'allOf', 'oneOf', 'anyOf', 'if'];

/**
 * All the subschemas that apply to one value in a node, collected through `$ref`, `allOf`, `oneOf`, `anyOf` and `if`.
 * For example, `view.child('title', node.title).keyword('maxLength')` lists every `maxLength` set for the title.
 */
export class SchemaView {
  readonly #source: SchemaSource;
  readonly #schemas: LocatedSchema[] = [];

  constructor(source: SchemaSource, roots: LocatedSchema[], value: JsonValue) {
    this.#source = source;
    for (const root of roots) this.#include(root, value);
  }

  /** The values that the applicable schemas give for a keyword. A schema comes before those that it includes. */
  keyword(name: string): JsonValue[] {
    return this.#schemas.map(({ schema }) => own(schema, name)).filter((value) => value !== undefined);
  }

  /** The view of `value`, which is the property or item at `step`. */
  child(step: string | number, value: JsonValue): SchemaView {
    if (this.#schemas.length === 0) return this;
    const roots = this.#schemas.flatMap((it) =>
      typeof step === 'number' ? itemSchemas(it, step) : keySchemas(it, step),
    );
    return new SchemaView(this.#source, roots, value);
  }

  /** Adds a schema and those that it includes. Of `oneOf` and `anyOf`, the options that match; if none does, all. */
  #include(located: LocatedSchema | undefined, value: JsonValue): void {
    if (!located || this.#schemas.some(({ uri }) => uri === located.uri)) return;
    this.#schemas.push(located);
    const { uri, schema } = located;
    if (!INCLUDING_KEYWORDS.some((keyword) => keyword in schema)) return;
    const accepts = (option: LocatedSchema): boolean => this.#source.accepts(option.uri, value);
    const applicable = subschemasOf(located, 'allOf');
    for (const options of [subschemasOf(located, 'oneOf'), subschemasOf(located, 'anyOf')]) {
      const matching = options.filter(accepts);
      applicable.push(...(matching.length > 0 ? matching : options));
    }
    for (const condition of subschemaAt(located, 'if'))
      applicable.push(...subschemaAt(located, accepts(condition) ? 'then' : 'else'));
    if (typeof schema.$ref === 'string') this.#include(this.#source.resolve(schema.$ref, uri), value);
    for (const next of applicable) this.#include(next, value);
  }
}

/** The subschema at this path of keys, in an array that is empty when there is none. */
export function subschemaAt({ uri, schema }: LocatedSchema, ...steps: string[]): LocatedSchema[] {
  let value: JsonValue | undefined = schema;
  for (const step of steps) value = typeof value === 'object' && value ? own(value as JsonObject, step) : undefined;
  if (!isObject(value)) return [];
  const pointer = steps.map((step) => `/${encodeURIComponent(step.replaceAll('~', '~0').replaceAll('/', '~1'))}`);
  return [{ uri: uri + pointer.join(''), schema: value }];
}

/** The subschemas under a keyword that holds an array or a map of them, such as `allOf` or `properties`. */
export function subschemasOf(located: LocatedSchema, keyword: string): LocatedSchema[] {
  return Object.keys(located.schema[keyword] ?? {}).flatMap((step) => subschemaAt(located, keyword, step));
}

function itemSchemas(located: LocatedSchema, index: number): LocatedSchema[] {
  const { items } = located.schema;
  if (!Array.isArray(items)) return subschemaAt(located, 'items');
  return index < items.length ? subschemaAt(located, 'items', String(index)) : subschemaAt(located, 'additionalItems');
}

function keySchemas(located: LocatedSchema, key: string): LocatedSchema[] {
  const patterns = Object.keys(located.schema.patternProperties ?? {}).filter((it) => compilePattern(it).test(key));
  const declared = [
    ...subschemaAt(located, 'properties', key),
    ...patterns.flatMap((it) => subschemaAt(located, 'patternProperties', it)),
  ];
  return declared.length > 0 ? declared : subschemaAt(located, 'additionalProperties');
}
