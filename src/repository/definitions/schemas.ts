import type { Ajv, ErrorObject, MissingRefError, ValidateFunction } from 'ajv';
import { DragomanError, messageOf, type Problem } from '../../base/errors.ts';
import { compilePattern } from '../../base/pattern.ts';
import { createAjv, problemsOf, refuseProblems } from '../../base/validation.ts';
import type { JsonObject, JsonValue } from '../../shared/json.ts';
import { contentOf } from '../node.ts';
import type { Definition } from './definition.ts';
import { normalizeSchema, qnameAt, schemaUri, toUserUris } from './normalize-schema.ts';
import { type LocatedSchema, type SchemaSource, SchemaView, subschemaAt, subschemasOf } from './schema-view.ts';

/** Validates values against the JSON Schemas of a set of definitions. Each schema is compiled at its first use. */
export class Schemas implements SchemaSource {
  readonly #documents = new Map<string, JsonObject>();
  readonly #ajv: Ajv = createAjv();

  constructor(definitions: Iterable<Definition>) {
    for (const definition of definitions) {
      const { configSchema, config: _config, mandatoryFeatures: _features, rules: _rules, ...rest } = definition;
      const schema = normalizeSchema(contentOf(rest));
      const { allOf = [] } = schema;
      if (definition._parent && Array.isArray(allOf))
        schema.allOf = [...allOf, { $ref: schemaUri(definition._parent) }];
      this.#add(schemaUri(definition._qname), schema);
      if (configSchema) this.#add(configUri(definition._qname), normalizeSchema(configSchema));
    }
  }

  /** Throws if a definition's schema or config schema is malformed, has a dangling `$ref`, or would loop for ever. */
  check(qname: string): void {
    for (const uri of [schemaUri(qname), configUri(qname)]) {
      const schema = this.#documents.get(uri);
      if (!schema) continue;
      if (!this.#ajv.validateSchema(schema))
        refuseProblems(`The schema of ${qname}`, problemsOf(this.#ajv.errors, schema));
      withSchemaErrors(uri, () => this.#checkCyclesAndPatterns({ uri: `${uri}#`, schema }));
      this.#compile(uri);
    }
  }

  /**
   * Validates content against the schemas of `qnames`, a node's type and features. `additionalProperties: false` in one
   * of them still allows the top-level properties that the others declare.
   */
  problems(qnames: string[], content: JsonObject): Problem[] {
    const uris = qnames.map(schemaUri);
    const errors = uris.flatMap((uri) => this.#errors(uri, content));
    return problemsOf(this.#allowDeclared(errors, uris, content), content);
  }

  /** Validates a feature's config. It may also have the keys that the features in `descendants` declare. */
  configProblems(qname: string, { enabled: _, ...config }: JsonObject, descendants: string[]): Problem[] {
    const errors = this.#errors(configUri(qname), config);
    return problemsOf(this.#allowDeclared(errors, descendants.map(configUri), config), config, ['_features', qname]);
  }

  view(qnames: string[], content: JsonObject): SchemaView {
    return this.#view(qnames.map(schemaUri), content);
  }

  resolve(reference: string, from: string): LocatedSchema | undefined {
    const [address, pointer = ''] = reference.split('#');
    const uri = address || (from.split('#')[0] ?? '');
    const schema = this.#documents.get(uri);
    const steps = pointer
      .split('/')
      .slice(1)
      .map((it) => decodeURIComponent(it).replaceAll('~1', '/').replaceAll('~0', '~'));
    return schema && subschemaAt({ uri: `${uri}#`, schema }, ...steps)[0];
  }

  accepts(uri: string, value: JsonValue): boolean {
    return this.#errors(uri, value).length === 0;
  }

  #add(uri: string, schema: JsonObject): void {
    this.#documents.set(uri, schema);
    this.#ajv.addSchema({ ...schema, $id: uri });
  }

  #view(uris: string[], value: JsonObject): SchemaView {
    const roots = uris.flatMap((uri) => this.resolve(uri, '') ?? []);
    return new SchemaView(this, roots, value);
  }

  #errors(uri: string, value: JsonValue): ErrorObject[] {
    const validate = this.#documents.has(uri.split('#')[0] ?? '') ? this.#compile(uri) : undefined;
    return validate && !validate(value) ? (validate.errors ?? []) : [];
  }

  /** Can throw even for a schema that passed `check`, if it refers to a feature that is no longer loaded. */
  #compile(uri: string): ValidateFunction | undefined {
    return withSchemaErrors(uri, () => this.#ajv.getSchema(uri));
  }

  /** Drops the `additionalProperties` errors for top-level properties that one of the schemas at `uris` declares. */
  #allowDeclared(errors: ErrorObject[], uris: string[], value: JsonObject): ErrorObject[] {
    if (errors.length === 0) return errors;
    const view = this.#view(uris, value);
    const keysOf = (keyword: string): string[] => view.keyword(keyword).flatMap((it) => Object.keys(it ?? {}));
    const [names, patterns] = [new Set(keysOf('properties')), keysOf('patternProperties')];
    const isDeclared = (name: string): boolean =>
      names.has(name) || patterns.some((it) => compilePattern(it).test(name));
    return errors.filter(
      ({ keyword, instancePath, params }) =>
        keyword !== 'additionalProperties' || instancePath !== '' || !isDeclared(params.additionalProperty),
    );
  }

  /**
   * Finds two faults that compiling misses: an invalid pattern in a subschema that nothing uses yet, and a `$ref` cycle
   * that stays on the same value. Recursion through a property or an array item is fine.
   */
  #checkCyclesAndPatterns(root: LocatedSchema): void {
    const done = new Set<string>();
    const pending = [root];
    const visit = (located: LocatedSchema, chain: string[]): void => {
      if (chain.includes(located.uri)) throw new Error(`$ref goes round in a circle at "${located.uri}"`);
      if (done.has(located.uri)) return;
      done.add(located.uri);
      const { $ref, pattern, patternProperties } = located.schema;
      for (const source of [pattern, ...Object.keys(patternProperties ?? {})])
        if (typeof source === 'string') compilePattern(source);
      const sameValue = [
        ...['allOf', 'anyOf', 'oneOf', 'dependencies'].flatMap((keyword) => subschemasOf(located, keyword)),
        ...['not', 'if', 'then', 'else'].flatMap((keyword) => subschemaAt(located, keyword)),
        (typeof $ref === 'string' && this.resolve($ref, located.uri)) || [],
      ];
      for (const next of sameValue.flat()) visit(next, [...chain, located.uri]);
      const { items } = located.schema;
      pending.push(
        ...['properties', 'patternProperties', 'definitions', '$defs'].flatMap((keyword) =>
          subschemasOf(located, keyword),
        ),
        ...['additionalProperties', 'additionalItems', 'contains'].flatMap((keyword) => subschemaAt(located, keyword)),
        ...(Array.isArray(items) ? subschemasOf(located, 'items') : subschemaAt(located, 'items')),
      );
    };
    for (const located of pending) visit(located, []);
  }
}

function configUri(qname: string): string {
  return `${schemaUri(qname)}/config`;
}

/** Runs `work`, and rethrows any error as an `invalid` error that names the definition at `uri`. */
function withSchemaErrors<T>(uri: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const { missingRef } = error as Partial<MissingRefError>;
    const cause = missingRef ? `$ref "${missingRef}" leads nowhere` : messageOf(error);
    throw new DragomanError('invalid', `The schema of ${qnameAt(uri)} is not valid: ${toUserUris(cause)}`);
  }
}
