/** The root fields of the schema. Each calls the loader of the REST route that it stands for. */
import { type Dictionary, DragomanError, hasCode, type JsonObject, type JsonValue } from 'dragoman-cms/feature';
import {
  type GraphQLFieldConfig,
  GraphQLID,
  GraphQLInt,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
  type GraphQLResolveInfo,
  GraphQLSchema,
  GraphQLString,
} from 'graphql';
import { type Entry, findAtPath, listEntries, loadEntry } from '../load.ts';
import { LIST, parseObject, readList } from '../parameters.ts';
import type { ListQuery } from '../query.ts';
import { toRows } from '../rows.ts';
import { inLocale, type Viewer } from '../viewer.ts';
import type { Budget } from './cost.ts';
import { Names } from './names.ts';
import { shapeOf } from './selection.ts';
import { JSON_SCALAR, RowTypes } from './types.ts';

/** `locales` gathers those that are served, for `Content-Language`. */
export type Context = { viewer: Viewer; budget: Budget; locales: Set<string> };

type Arguments = Record<string, JsonValue | undefined>;
type Root = GraphQLFieldConfig<unknown, Context, Arguments>;

const LOCALE_ARGUMENTS = {
  locale: { type: GraphQLString, description: "By default the request's, or else masters are given" },
  fallback: { type: GraphQLString, description: `"none" leaves out what is not in the locale's language` },
};

const MATCH_ARGUMENTS = {
  ...LOCALE_ARGUMENTS,
  filter: { type: JSON_SCALAR, description: 'A MongoDB query, as an object or as JSON text' },
  search: { type: GraphQLString, description: String(LIST.search?.description) },
  q: { type: GraphQLString, description: 'Short for filter' },
  s: { type: GraphQLString, description: 'Short for search' },
};

const PAGE_ARGUMENTS = {
  sort: { type: GraphQLString, description: String(LIST.sort?.description) },
  skip: { type: GraphQLInt },
  limit: { type: GraphQLInt },
  p: { type: GraphQLString, description: 'sort, skip and limit as one JSON object' },
};

const schemas = new WeakMap<Dictionary, GraphQLSchema>();

/** Cached until a definition changes. */
export function schemaOf(dictionary: Dictionary): GraphQLSchema {
  const schema = schemas.get(dictionary) ?? buildSchema(new RowTypes(dictionary));
  schemas.set(dictionary, schema);
  return schema;
}

function buildSchema(types: RowTypes): GraphQLSchema {
  const fields: Record<string, Root> = {
    nodes: list(types),
    nodes_count: count(),
    node: single(types),
    resolve: resolvePath(types),
  };
  const names = new Names(Object.keys(fields));
  // The lists choose first, so that each has the name that Cloud CMS gives it.
  const qnames = [...types.objects.keys()];
  for (const qname of qnames) fields[names.claim(`${qname}s`)] = list(types, qname);
  for (const qname of qnames) {
    fields[names.claim(qname)] = single(types, qname);
    fields[names.claim(`${qname}s_count`)] = count(qname);
  }
  const query = new GraphQLObjectType({ name: 'Query', fields });
  return new GraphQLSchema({ query, types: [...types.objects.values()] });
}

function list(types: RowTypes, type?: string): Root {
  return {
    type: new GraphQLList(new GraphQLNonNull(types.of(type))),
    args: { ...(!type && { type: { type: GraphQLString } }), ...MATCH_ARGUMENTS, ...PAGE_ARGUMENTS },
    async resolve(_, given, context, info) {
      const viewer = viewerFor(context, given);
      const load = async (): Promise<Entry[]> => (await listEntries(viewer, listOf({ type, ...given }))).entries;
      return rowsOf({ ...context, viewer }, info, load);
    },
  };
}

function count(type?: string): Root {
  return {
    type: GraphQLInt,
    args: { ...(!type && { type: { type: GraphQLString } }), ...MATCH_ARGUMENTS },
    resolve: async (_, given, context) =>
      (await listEntries(viewerFor(context, given), listOf({ type, ...given, limit: 0 }))).total,
  };
}

function single(types: RowTypes, type = 'n:node'): Root {
  return {
    type: types.of(type),
    args: { id: { type: new GraphQLNonNull(GraphQLID), description: 'An id or a QName' }, ...LOCALE_ARGUMENTS },
    async resolve(_, given, context, info) {
      const viewer = viewerFor(context, given);
      const fits = ({ master }: Entry): boolean =>
        type === 'n:node' || viewer.dictionary.subtypes(type).includes(master._type);
      const load = (): Promise<Entry[]> =>
        loadEntry(viewer, String(given.id)).then(
          (entry) => [entry].filter(fits),
          (error) => (hasCode(error, 'not-found') ? [] : Promise.reject(error)),
        );
      return (await rowsOf({ ...context, viewer }, info, load))[0];
    },
  };
}

function resolvePath(types: RowTypes): Root {
  const fields = { node: { type: types.of() }, redirect: { type: GraphQLString } };
  return {
    type: new GraphQLObjectType({ name: 'Resolved', fields }),
    description: "The node at a path, in that path's locale, or the path that it has moved to",
    args: { path: { type: new GraphQLNonNull(GraphQLString) }, ...LOCALE_ARGUMENTS },
    async resolve(_, given, context, info) {
      const found = await findAtPath(viewerFor(context, given), String(given.path));
      if (!found || found.redirect) return found && { redirect: found.redirect };
      return { node: (await rowsOf({ ...context, viewer: found.viewer }, info, async () => [found.entry]))[0] };
    },
  };
}

/** The selection is checked against the limits before anything is loaded. */
async function rowsOf(
  { viewer, locales }: Context,
  info: GraphQLResolveInfo,
  load: () => Promise<Entry[]>,
): Promise<JsonObject[]> {
  const shape = shapeOf(info);
  const entries = await load();
  for (const { locale } of entries) if (locale) locales.add(locale);
  return toRows(viewer, entries, shape);
}

/** An argument that is left out keeps the value of the request's parameter. */
function viewerFor({ viewer }: Context, { locale, fallback }: Arguments): Viewer {
  const { locales, orMaster } = viewer.chain;
  return inLocale(viewer, textOf(locale) ?? locales[0], textOf(fallback) ?? (orMaster ? undefined : 'none'));
}

function listOf({ type, filter, q, search, s, p, ...page }: Arguments): ListQuery {
  const { sort, skip, limit, ...unknown } = p ? parseObject('p', String(p)) : {};
  const [stray] = Object.keys(unknown);
  if (stray) throw new DragomanError('invalid', `"p" takes sort, skip and limit, not "${stray}"`);
  if ((filter && q) || (search && s)) throw new DragomanError('invalid', 'Give filter or q, and search or s, not both');
  return readList({
    type: textOf(type),
    filter: textOf(filter ?? q),
    search: textOf(search ?? s),
    sort: textOf(page.sort ?? sort),
    skip: textOf(page.skip ?? skip),
    limit: textOf(page.limit ?? limit),
  });
}

/** An argument as the query parameter of the same meaning would spell it. */
function textOf(value: JsonValue | undefined): string | undefined {
  return typeof value === 'string' || value === undefined || value === null
    ? (value ?? undefined)
    : JSON.stringify(value);
}
