import { type Ajv, type ErrorObject, MissingRefError } from 'ajv';
import { DragomanError, messageOf, type Problem } from '../../base/errors.ts';
import type { JsonObject, JsonValue } from '../../base/json.ts';
import { compilePattern } from '../../base/pattern.ts';
import { createAjv, problemsOf, refuseProblems } from '../../base/validation.ts';
import { contentOf } from '../node.ts';
import type { Definition } from './definition.ts';
import { normalizeSchema, schemaUri, showUris } from './normalize-schema.ts';
import { below, entries, type Located, type SchemaSource, SchemaView } from './schema-view.ts';

const CONFIG = '/config';

/** The JSON Schema side of a set of definitions. Each schema is compiled at its first use. */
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
      if (configSchema) this.#add(schemaUri(definition._qname) + CONFIG, normalizeSchema(configSchema));
    }
  }

  /** Refuses a definition whose schemas are malformed, refer to nothing, or could never finish. */
  check(qname: string): void {
    for (const uri of [schemaUri(qname), schemaUri(qname) + CONFIG]) {
      const schema = this.#documents.get(uri);
      if (!schema) continue;
      if (!this.#ajv.validateSchema(schema))
        refuseProblems(`The schema of ${qname}`, problemsOf(this.#ajv.errors, schema));
      try {
        this.#refuseLoops({ uri: `${uri}#`, schema });
        this.#ajv.getSchema(uri);
      } catch (error) {
        const cause = error instanceof MissingRefError ? `$ref "${error.missingRef}" leads nowhere` : messageOf(error);
        throw new DragomanError('invalid', `The schema of ${qname} is not valid: ${showUris(cause)}`);
      }
    }
  }

  /** `qnames` lists a node's type and features. A schema that allows no other properties still allows theirs. */
  problems(qnames: string[], content: JsonObject): Problem[] {
    const errors = qnames.flatMap((qname) => this.#errors(schemaUri(qname), content));
    if (errors.length === 0) return [];
    const view = this.view(qnames, content);
    const isDeclared = (name: string): boolean =>
      view.keyword('properties').some((declared) => Object.hasOwn(declared as JsonObject, name)) ||
      view
        .keyword('patternProperties')
        .some((it) => Object.keys(it ?? {}).some((key) => compilePattern(key).test(name)));
    const isExcused = ({ keyword, instancePath, params }: ErrorObject): boolean =>
      keyword === 'additionalProperties' && instancePath === '' && isDeclared(params.additionalProperty);
    return problemsOf(
      errors.filter((error) => !isExcused(error)),
      content,
    );
  }

  configProblems(qname: string, { enabled: _, ...config }: JsonObject): Problem[] {
    return problemsOf(this.#errors(schemaUri(qname) + CONFIG, config), config, ['_features', qname]);
  }

  view(qnames: string[], content: JsonObject): SchemaView {
    return new SchemaView(
      this,
      qnames.flatMap((qname) => this.resolve(schemaUri(qname), '') ?? []),
      content,
    );
  }

  resolve(reference: string, from: string): Located | undefined {
    const [address, pointer = ''] = reference.split('#');
    const uri = address || (from.split('#')[0] ?? '');
    const schema = this.#documents.get(uri);
    const steps = pointer
      .split('/')
      .slice(1)
      .map((it) => decodeURIComponent(it).replaceAll('~1', '/').replaceAll('~0', '~'));
    return schema && below({ uri: `${uri}#`, schema }, ...steps)[0];
  }

  accepts(uri: string, value: JsonValue): boolean {
    return this.#errors(uri, value).length === 0;
  }

  #add(uri: string, schema: JsonObject): void {
    this.#documents.set(uri, schema);
    this.#ajv.addSchema({ ...schema, $id: uri });
  }

  #errors(uri: string, value: JsonValue): ErrorObject[] {
    const validate = this.#documents.has(uri.split('#')[0] ?? '') ? this.#ajv.getSchema(uri) : undefined;
    return validate && !validate(value) ? (validate.errors ?? []) : [];
  }

  /** A schema may reach itself through a property or item, but not while it is still judging the same value. */
  #refuseLoops(root: Located): void {
    const done = new Set<string>();
    const pending = [root];
    const visit = (located: Located, way: string[]): void => {
      if (way.includes(located.uri)) throw new Error(`$ref goes round in a circle at "${located.uri}"`);
      if (done.has(located.uri)) return;
      done.add(located.uri);
      const { $ref } = located.schema;
      const sameValue = [
        ...['allOf', 'anyOf', 'oneOf', 'dependencies'].flatMap((keyword) => entries(located, keyword)),
        ...['not', 'if', 'then', 'else'].flatMap((keyword) => below(located, keyword)),
        (typeof $ref === 'string' && this.resolve($ref, located.uri)) || [],
      ];
      for (const next of sameValue.flat()) visit(next, [...way, located.uri]);
      const { items } = located.schema;
      pending.push(
        ...['properties', 'patternProperties', 'definitions', '$defs'].flatMap((keyword) => entries(located, keyword)),
        ...['additionalProperties', 'additionalItems', 'contains'].flatMap((keyword) => below(located, keyword)),
        ...(Array.isArray(items) ? entries(located, 'items') : below(located, 'items')),
      );
    };
    for (const located of pending) visit(located, []);
  }
}
