import { isObject, type JsonObject, type JsonValue, own } from '../../shared/json.ts';

type Schema = JsonValue | undefined;

/**
 * The context of a schema: the document that its `$ref`s point into, and the `_relator` that it inherits from an array.
 */
type Scope = { root: JsonObject; relator?: JsonObject };

const PRIMITIVES = { string: 'string', number: 'number', integer: 'number', boolean: 'boolean', null: 'null' };

/** The keys of a stored reference that the delivery API replaces. */
const TARGET_KEYS = ['id', 'ref', 'qname', 'typeQName', 'title'];

/**
 * Prints merged schemas as the TypeScript types of delivered rows. What TypeScript cannot say, such as `pattern` or
 * `not`, is left out, so a type may be wider than its schema.
 */
export class TypePrinter {
  /** The declaration of each `$ref` that has been met. */
  readonly aliases: string[] = [];
  readonly #aliasNames = new Map<string, string>();
  readonly #taken = new Set(['ContentTypes', 'Reference']);
  readonly #targetOf: (nodeType: string | undefined) => string;

  /** `targetOf` prints the type that a reference with this `nodeType` expands to. */
  constructor(targetOf: (nodeType: string | undefined) => string) {
    this.#targetOf = targetOf;
  }

  /** An identifier that is not yet taken: `SiteBlogPost` for `site:blog-post`. */
  newName(text: string): string {
    const words = text.match(/[a-z\d]+/gi) ?? [];
    const joined = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
    const stem = joined.replace(/^(?![A-Z])/, '_');
    let name = stem;
    for (let count = 2; this.#taken.has(name); count++) name = stem + count;
    this.#taken.add(name);
    return name;
  }

  print(schema: Schema, outer: Scope): string {
    if (!isObject(schema)) return schema === false ? 'never' : 'unknown';
    const scope = isObject(schema._relator) ? { ...outer, relator: schema._relator } : outer;
    const values = 'const' in schema ? [schema.const] : schema.enum;
    if (Array.isArray(values)) return union(values.map((value) => JSON.stringify(value)));
    const each = (list: Schema): string[] => (Array.isArray(list) ? list.map((it) => this.print(it, scope)) : []);
    const others = [
      ...(typeof schema.$ref === 'string' ? [this.#follow(schema.$ref, scope)] : []),
      ...each(schema.allOf),
      ...[schema.anyOf, schema.oneOf].filter(Array.isArray).map((list) => union(each(list))),
    ];
    const kinds = kindsOf(schema) ?? (scope.relator && others.length === 0 ? ['object', 'array'] : []);
    const ownType = kinds.map((kind) => this.#printKind(String(kind), schema, scope));
    return intersection([...(kinds.length > 0 ? [union(ownType)] : []), ...others]);
  }

  #printKind(kind: string, schema: JsonObject, scope: Scope): string {
    if (kind === 'array') return this.#printArray(schema, scope);
    if (kind !== 'object') return own(PRIMITIVES, kind) ?? 'unknown';
    const { root, relator } = scope;
    if (!relator) return this.#printObject(schema, scope);
    const reference = `Reference<${this.#targetOf(relator.nodeType?.toString())}>`;
    const extra = Object.entries(propertiesOf(schema)).filter(([key]) => !TARGET_KEYS.includes(key));
    if (extra.length === 0) return reference;
    return `${reference} & ${this.#printObject({ properties: Object.fromEntries(extra) }, { root })}`;
  }

  #printArray({ items, additionalItems }: JsonObject, scope: Scope): string {
    const unstated: JsonObject = scope.relator ? { type: 'object' } : {};
    if (!Array.isArray(items)) return `${grouped(this.print(isEmpty(items) ? unstated : items, scope))}[]`;
    const listed = items.map((item) => `${grouped(this.print(item, scope))}?`);
    const rest = additionalItems === false ? [] : [`...${grouped(this.print(additionalItems ?? unstated, scope))}[]`];
    return `[${[...listed, ...rest].join(', ')}]`;
  }

  /**
   * An object with declared properties gets an index signature only if its schema has `additionalProperties` or
   * `patternProperties`. That makes a misspelt property a type error.
   */
  #printObject(schema: JsonObject, scope: Scope): string {
    const { required, additionalProperties, patternProperties } = schema;
    const members = Object.entries(propertiesOf(schema)).map(([key, property]) => {
      const type = this.print(property, scope);
      // The delivery API removes a reference whose target is not published.
      const isRequired = Array.isArray(required) && required.includes(key) && !isSingleReference(property, scope.root);
      return `${docComment(property)}${/^[a-z_$][\w$]*$/i.test(key) ? key : JSON.stringify(key)}${isRequired ? '' : '?'}: ${type};`;
    });
    const others = [
      ...(isObject(patternProperties) ? Object.values(patternProperties) : []),
      ...(additionalProperties ? [additionalProperties] : []),
    ];
    if (members.length > 0 && others.length > 0) members.push('[key: string]: unknown;');
    if (members.length > 0) return `{\n${members.join('\n').replace(/^/gm, '  ')}\n}`;
    // Beside alternatives that declare the properties, an index signature would let any name through.
    if (others.length === 0 && (schema.oneOf ?? schema.anyOf ?? schema.allOf ?? schema.$ref)) return 'object';
    const isClosed = additionalProperties !== undefined;
    return `{ [key: string]: ${isClosed ? union(others.map((it) => this.print(it, scope))) : 'unknown'} }`;
  }

  /** Names the target of a `$ref`, so that a schema can contain itself. */
  #follow(ref: string, scope: Scope): string {
    const key = JSON.stringify([ref, scope.relator]);
    const known = this.#aliasNames.get(key);
    if (known) return known;
    const name = this.newName(ref.replace(/\/(definitions|\$defs|properties)(?=\/)/g, ''));
    this.#aliasNames.set(key, name);
    const target = resolve(ref, scope.root);
    const type = this.print(target, scope);
    this.aliases.push(`${docComment(target)}export type ${name} = ${type};`);
    return name;
  }
}

/** A schema's title and description as a comment on a line of its own, or nothing. */
export function docComment(schema: Schema): string {
  const texts = isObject(schema) ? [schema.title, schema.description].filter((it) => it && typeof it === 'string') : [];
  return texts.length > 0 ? `/** ${texts.join(': ').replace(/\s+/g, ' ').replaceAll('*/', '*\\/')} */\n` : '';
}

export function union(types: string[]): string {
  return types.includes('unknown') ? 'unknown' : [...new Set(types)].join(' | ') || 'never';
}

function intersection(types: string[]): string {
  const known = [...new Set(types)].filter((type) => type !== 'unknown');
  return known.length > 1 ? known.map(grouped).join(' & ') : (known[0] ?? 'unknown');
}

/** Puts a type in parentheses if it may have an operator outside its braces. */
function grouped(type: string): string {
  return /^(?! {2}).* [|&] /m.test(type) ? `(${type})` : type;
}

/** The values of `type`, or the one that the other keywords imply. */
function kindsOf({ type, properties, items, nullable }: JsonObject): JsonValue[] | undefined {
  const stated = type ?? (properties ? 'object' : items ? 'array' : undefined);
  return stated === undefined ? undefined : [stated, nullable === true ? ['null'] : []].flat();
}

function propertiesOf({ properties }: JsonObject): JsonObject {
  return isObject(properties) ? properties : {};
}

function isEmpty(schema: Schema): boolean {
  return schema === undefined || (isObject(schema) && Object.keys(schema).length === 0);
}

/** Whether a value of this schema can be one reference, as opposed to a list of them or something else. */
function isSingleReference(schema: Schema, root: JsonObject): boolean {
  const parts = new Set([schema]);
  for (const part of parts) {
    if (!isObject(part)) continue;
    if (typeof part.$ref === 'string') parts.add(resolve(part.$ref, root));
    for (const alternative of [part.allOf, part.anyOf, part.oneOf].flat()) parts.add(alternative);
  }
  const schemas = [...parts].filter(isObject);
  const kinds = schemas.flatMap((it) => kindsOf(it) ?? []);
  return schemas.some((it) => it._relator) && (kinds.length === 0 || kinds.includes('object'));
}

/** The schema at a JSON pointer such as `#/definitions/site:page/properties/seo`. */
function resolve(ref: string, root: JsonObject): Schema {
  const steps = ref.split('/').slice(1);
  return steps
    .map((step) => decodeURIComponent(step).replaceAll('~1', '/').replaceAll('~0', '~'))
    .reduce<Schema>(
      (at, step) => (Array.isArray(at) ? at[Number(step)] : isObject(at) ? own(at, step) : undefined),
      root,
    );
}
