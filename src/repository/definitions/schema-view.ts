import { isObject, type JsonObject, type JsonValue, own } from '../../base/json.ts';
import { compilePattern } from '../../base/pattern.ts';

/** A schema with its address, which is what `$ref` resolves against and what Ajv compiles. */
export type Located = { uri: string; schema: JsonObject };

export interface SchemaSource {
  resolve(reference: string, from: string): Located | undefined;
  accepts(uri: string, value: JsonValue): boolean;
}

/** All that a node's schemas say about one value in it, however they reach it. */
export class SchemaView {
  readonly #source: SchemaSource;
  readonly #schemas: Located[] = [];

  constructor(source: SchemaSource, roots: Located[], value: JsonValue) {
    this.#source = source;
    for (const root of roots) this.#include(root, value);
  }

  /** What the schemas give for a keyword, nearest first. */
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

  #include(located: Located | undefined, value: JsonValue): void {
    if (!located || this.#schemas.some(({ uri }) => uri === located.uri)) return;
    this.#schemas.push(located);
    const { uri, schema } = located;
    const accepts = (option: Located): boolean => this.#source.accepts(option.uri, value);
    const applicable = entries(located, 'allOf');
    for (const options of [entries(located, 'oneOf'), entries(located, 'anyOf')]) {
      const matching = options.filter(accepts);
      applicable.push(...(matching.length > 0 ? matching : options));
    }
    for (const condition of below(located, 'if'))
      applicable.push(...below(located, accepts(condition) ? 'then' : 'else'));
    if (typeof schema.$ref === 'string') this.#include(this.#source.resolve(schema.$ref, uri), value);
    for (const next of applicable) this.#include(next, value);
  }
}

/** The schema at these steps below another, if there is one. */
export function below({ uri, schema }: Located, ...steps: string[]): Located[] {
  let value: JsonValue | undefined = schema;
  for (const step of steps) value = typeof value === 'object' && value ? own(value as JsonObject, step) : undefined;
  if (!isObject(value)) return [];
  const pointer = steps.map((step) => `/${encodeURIComponent(step.replaceAll('~', '~0').replaceAll('/', '~1'))}`);
  return [{ uri: uri + pointer.join(''), schema: value }];
}

/** The schemas in a keyword's list or map. */
export function entries(located: Located, keyword: string): Located[] {
  return Object.keys(located.schema[keyword] ?? {}).flatMap((step) => below(located, keyword, step));
}

function itemSchemas(located: Located, index: number): Located[] {
  const { items } = located.schema;
  if (!Array.isArray(items)) return below(located, 'items');
  return index < items.length ? below(located, 'items', String(index)) : below(located, 'additionalItems');
}

function keySchemas(located: Located, key: string): Located[] {
  const patterns = Object.keys(located.schema.patternProperties ?? {}).filter((it) => compilePattern(it).test(key));
  const declared = [
    ...below(located, 'properties', key),
    ...patterns.flatMap((it) => below(located, 'patternProperties', it)),
  ];
  return declared.length > 0 ? declared : below(located, 'additionalProperties');
}
