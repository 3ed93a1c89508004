import { DragomanError } from '../../../base/errors.ts';
import { newId } from '../../../base/ids.ts';
import { DEFINITION_KINDS, type Definition, kindName } from '../../../repository/definitions/definition.ts';
import type { Dictionary } from '../../../repository/definitions/dictionary.ts';
import { mergedSchema } from '../../../repository/definitions/merged-schema.ts';
import type { JsonObject } from '../../../shared/json.ts';
import { compileFilter } from '../../../store/filter.ts';
import { type List, listOf } from '../../../store/list.ts';
import type { Filter } from '../../../store/store.ts';
import type { BranchRequest, BranchRoute } from '../../branch-route.ts';
import { FILTER, OBJECT, OBJECTS, text, UNSORTED_PAGE } from '../../schemas.ts';

const KINDS = DEFINITION_KINDS.map(kindName);
const LIST_QUERY = { filter: { enum: KINDS }, ...UNSORTED_PAGE };

/** The definitions that match, sorted by QName. Stored definitions have a `_doc`; built-in ones do not. */
async function list({ branch, query, page, limits }: BranchRequest, filter: Filter): Promise<List<Definition>> {
  const kind = query.filter;
  if (kind !== undefined && !KINDS.includes(kind)) {
    throw new DragomanError('invalid', `"filter" must be one of ${KINDS.join(', ')}, not "${kind}"`);
  }
  const matches = compileFilter({ $and: [filter, kind ? { _type: `d:${kind}` } : {}] });
  const found = (await branch.dictionary()).all().filter(matches);
  return listOf(
    found.sort((a, b) => (a._qname < b._qname ? -1 : 1)),
    page(limits.pageRows),
  );
}

/** Looks up a definition by QName or `_doc`, and throws a 404 if there is none. */
function getDefinition(dictionary: Dictionary, name: string): Definition {
  const definition = dictionary.get(name) ?? dictionary.all().find(({ _doc }) => _doc === name);
  if (definition) return definition;
  throw new DragomanError('not-found', `There is no definition "${name}"`);
}

async function schema({ branch, param, query }: BranchRequest): Promise<JsonObject> {
  const dictionary = await branch.dictionary();
  const features = query.features
    ? query.features.split(',').map((name) => [getDefinition(dictionary, name)._qname, {}])
    : [];
  return mergedSchema(dictionary, getDefinition(dictionary, param('qname')), Object.fromEntries(features));
}

export const definitionRoutes: BranchRoute[] = [
  {
    method: 'GET',
    path: '/definitions',
    role: 'reader',
    summary: 'List types, features and association types, the built-in ones included',
    query: LIST_QUERY,
    reply: OBJECTS,
    handle: (request) => list(request, {}),
  },
  {
    method: 'POST',
    path: '/definitions/query',
    role: 'reader',
    summary: 'Find definitions',
    query: LIST_QUERY,
    body: FILTER,
    reply: OBJECTS,
    handle: (request) => list(request, request.object()),
  },
  {
    method: 'GET',
    path: '/definitions/:qname',
    role: 'reader',
    summary: 'Read a definition as it was written',
    reply: OBJECT,
    handle: async ({ branch, param }) => getDefinition(await branch.dictionary(), param('qname')),
  },
  {
    method: 'GET',
    path: '/definitions/:qname/children',
    role: 'reader',
    summary: 'List the definitions whose `_parent` is this one',
    query: UNSORTED_PAGE,
    reply: OBJECTS,
    handle: async (request) =>
      list(request, { _parent: getDefinition(await request.branch.dictionary(), request.param('qname'))._qname }),
  },
  {
    method: 'GET',
    path: '/schemas',
    role: 'reader',
    summary: 'List the merged schemas of definitions',
    query: LIST_QUERY,
    reply: OBJECTS,
    async handle(request) {
      const [dictionary, found] = await Promise.all([request.branch.dictionary(), list(request, {})]);
      return { ...found, rows: found.rows.map((definition) => mergedSchema(dictionary, definition, {})) };
    },
  },
  {
    method: 'GET',
    path: '/schemas/:qname',
    role: 'reader',
    summary: 'One self-contained JSON Schema for a type with its ancestors and features',
    query: { features: text('Features to merge in beside the mandatory ones, with commas between them') },
    reply: OBJECT,
    handle: schema,
  },
  {
    method: 'POST',
    path: '/qnames/generate',
    role: 'editor',
    summary: 'Make up a QName that is not taken',
    reply: { type: 'object', properties: { _qname: { type: 'string' } } },
    handle: () => ({ _qname: `custom:${newId()}` }),
  },
];
