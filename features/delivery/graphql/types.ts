/** The GraphQL types of rows, made from a branch's definitions. */
import { type Dictionary, isObject, type JsonObject, type JsonValue, type SchemaView } from 'dragoman-cms/feature';
import {
  GraphQLBoolean,
  type GraphQLFieldConfig,
  GraphQLFloat,
  GraphQLID,
  GraphQLInt,
  GraphQLInterfaceType,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
  type GraphQLOutputType,
  GraphQLScalarType,
  GraphQLString,
} from 'graphql';
import type { Budget } from './cost.ts';
import { Names, typeName } from './names.ts';

/** `extensions.key` is the property that a field gives, which its name cannot always spell. */
type Field = GraphQLFieldConfig<JsonObject, { budget: Budget }>;
type Fields = Record<string, Field>;

const BASE_TYPE = 'n:node';
const MAX_LIST_NESTING = 4;

export const JSON_SCALAR = new GraphQLScalarType({ name: 'JSON', description: 'Any JSON value' });

const ownValue = (row: JsonObject, key: string): JsonValue | undefined => (Object.hasOwn(row, key) ? row[key] : null);

function field(key: string, type: GraphQLOutputType, description?: string): Field {
  const resolve: Field['resolve'] = (row, _, { budget }, { returnType }) =>
    budget.spend(ownValue(row, key), returnType);
  return { type, description, extensions: { key }, resolve };
}

const VALUE: Field = {
  type: JSON_SCALAR,
  description: 'Any property, declared or not',
  args: { name: { type: new GraphQLNonNull(GraphQLString) } },
  resolve: (row, { name }, { budget }) => budget.spend(ownValue(row, name), JSON_SCALAR),
};

const ROW_FIELDS: Fields = {
  _doc: field('_doc', GraphQLID, "Always the master's id"),
  _type: field('_type', GraphQLString),
  _locale: field('_locale', GraphQLString, 'The one that is served'),
  _path: field('_path', GraphQLString),
  _alternates: field('_alternates', JSON_SCALAR, 'Paths by locale'),
  _attachments: field('_attachments', JSON_SCALAR, 'Files by id, each with its url'),
  _created: field('_created', GraphQLString),
  _modified: field('_modified', GraphQLString),
  _published: field('_published', GraphQLString),
  _value: VALUE,
  title: field('title', GraphQLString),
};

/**
 * Each content type is an object type. One that has subtypes is an interface too, as `AnySite_Page` for `site:page`,
 * and `Node` is the interface of all. Fields are made on demand, since types refer to each other.
 */
export class RowTypes {
  readonly objects = new Map<string, GraphQLObjectType>();
  readonly #dictionary: Dictionary;
  readonly #names = new Names(['Query', 'Node', 'Resolved', 'JSON', 'String', 'Int', 'Float', 'Boolean', 'ID']);
  readonly #node: GraphQLInterfaceType;
  readonly #interfaces = new Map<string, GraphQLInterfaceType>();
  readonly #fields = new Map<string, Fields>();
  /** By the schemas' `properties`, so that a schema that contains itself gives one type. */
  readonly #nested: { declared: JsonValue[]; type: GraphQLObjectType }[] = [];

  constructor(dictionary: Dictionary) {
    this.#dictionary = dictionary;
    const resolveType = ({ _type }: JsonObject): string | undefined =>
      (this.objects.get(String(_type)) ?? this.objects.get(BASE_TYPE))?.name;
    this.#node = new GraphQLInterfaceType({ name: 'Node', fields: ROW_FIELDS, resolveType });
    const types = dictionary.all().filter(({ _type, _qname }) => _type === 'd:type' && _qname !== 'n:root');
    for (const { _qname, description } of types.sort((a, b) => (a._qname < b._qname ? -1 : 1))) {
      const name = this.#names.claim(typeName(_qname));
      const shared = { description: description?.toString(), fields: () => this.#fieldsOf(_qname) };
      const interfaces = (): GraphQLInterfaceType[] => [
        this.#node,
        ...dictionary.lineage(_qname).flatMap((it) => this.#interfaces.get(it._qname) ?? []),
      ];
      this.objects.set(_qname, new GraphQLObjectType({ ...shared, name, interfaces }));
      if (_qname === BASE_TYPE || dictionary.subtypes(_qname).length === 1) continue;
      const any = { ...shared, name: this.#names.claim(`Any${name}`), resolveType };
      this.#interfaces.set(_qname, new GraphQLInterfaceType(any));
    }
  }

  /** The type of the nodes of a content type and its subtypes; without one, of any node. */
  of(qname = BASE_TYPE): GraphQLObjectType | GraphQLInterfaceType {
    return (qname !== BASE_TYPE && (this.#interfaces.get(qname) ?? this.objects.get(qname))) || this.#node;
  }

  /** A subtype takes over its parent's fields as they are, as GraphQL requires of an interface's types. */
  #fieldsOf(qname: string): Fields {
    const known = this.#fields.get(qname);
    if (known) return known;
    const parent = this.#dictionary.get(qname)?._parent ?? '';
    const inherited = this.objects.has(parent) ? this.#fieldsOf(parent) : ROW_FIELDS;
    const view = this.#dictionary.schemaOf({ _type: qname, _features: {} });
    const fields = this.#withDeclared(inherited, view, this.objects.get(qname)?.name ?? '');
    this.#fields.set(qname, fields);
    return fields;
  }

  #withDeclared(inherited: Fields, view: SchemaView, owner: string): Fields {
    const taken = new Set(Object.values(inherited).map(({ extensions }) => extensions?.key));
    const declared = new Set(view.keyword('properties').flatMap((it) => (isObject(it) ? Object.keys(it) : [])));
    const names = new Names(Object.keys(inherited)).claimAll([...declared].filter((key) => !taken.has(key)));
    const own = [...names].map(([key, name]) => {
      const schema = view.child(key, null);
      const type = this.#typeOf(schema, `${owner}_${typeName(name)}`);
      return [name, field(key, type, schema.keyword('description')[0]?.toString())];
    });
    return { ...inherited, ...Object.fromEntries(own) };
  }

  /** Whatever has no single shape, such as a choice of blocks, is `JSON`. */
  #typeOf(view: SchemaView, name: string, outer?: JsonObject, nesting = 0): GraphQLOutputType {
    const kinds = new Set(view.keyword('type').flat());
    kinds.delete('null');
    if (kinds.has('number')) kinds.delete('integer');
    const hasChoices = ['oneOf', 'anyOf', 'if'].some((keyword) => view.keyword(keyword).length > 0);
    const relator = view.keyword('_relator').find(isObject) ?? outer;
    const [kind = outer && 'object', other] = kinds;
    if (other || hasChoices) return JSON_SCALAR;
    if (kind === 'string') return GraphQLString;
    if (kind === 'boolean') return GraphQLBoolean;
    if (kind === 'integer' && fitsInt(view)) return GraphQLInt;
    if (kind === 'integer' || kind === 'number') return GraphQLFloat;
    if (kind === 'array' && nesting < MAX_LIST_NESTING && !view.keyword('items').some(Array.isArray))
      return new GraphQLList(this.#typeOf(view.child(0, null), name, relator, nesting + 1));
    if (kind !== 'object') return JSON_SCALAR;
    return relator ? this.of(relator.nodeType?.toString()) : this.#nestedType(view, name);
  }

  #nestedType(view: SchemaView, name: string): GraphQLOutputType {
    const declared = view.keyword('properties').filter((it) => isObject(it) && Object.keys(it).length > 0);
    if (declared.length === 0) return JSON_SCALAR;
    const known = this.#nested.find(
      (it) => it.declared.length === declared.length && it.declared.every((schema, at) => schema === declared[at]),
    );
    if (known) return known.type;
    const type: GraphQLObjectType = new GraphQLObjectType({
      name: this.#names.claim(name),
      fields: () => this.#withDeclared({ _value: VALUE }, view, type.name),
    });
    this.#nested.push({ declared, type });
    return type;
  }
}

/** GraphQL's `Int` has 32 bits, so an integer without such bounds, a time in milliseconds for one, is a `Float`. */
function fitsInt(view: SchemaView): boolean {
  const isWithin = (bound: JsonValue): boolean => Math.abs(Number(bound)) < 2 ** 31;
  return view.keyword('minimum').some(isWithin) && view.keyword('maximum').some(isWithin);
}
