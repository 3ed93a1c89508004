import { DragomanError } from '../../../base/errors.ts';
import { newId } from '../../../base/ids.ts';
import type { JsonObject } from '../../../base/json.ts';
import { DEFINITION_KINDS, type Definition, kindName } from '../../../repository/definitions/definition.ts';
import type { Dictionary } from '../../../repository/definitions/dictionary.ts';
import { mergedSchema } from '../../../repository/definitions/merged-schema.ts';
import { compileFilter } from '../../../store/filter.ts';
import { type List, listOf } from '../../../store/list.ts';
import type { Filter } from '../../../store/store.ts';
import type { BranchRequest, BranchRoute } from '../../branch-route.ts';
import { FILTER, OBJECT, OBJECTS, text, UNSORTED_PAGE } from '../../schemas.ts';

const KINDS = DEFINITION_KINDS.map(kindName);
const LISTING = { filter: { enum: KINDS }, ...UNSORTED_PAGE };

/** In order of QName. A stored definition has a `_doc`, and a built-in one has none. */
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

function definitionIn(dictionary: Dictionary, name: string): Definition {
  const definition = dictionary.get(name) ?? dictionary.all().find(({ _doc }) => _doc === name);
  if (definition) return definition;
  throw new DragomanError('not-found', `There is no definition "${name}"`);
}

async function schema({ branch, param, query }: BranchRequest): Promise<JsonObject> {
  const dictionary = await branch.dictionary();
  const features = query.features
    ? query.features.split(',').map((name) => [definitionIn(dictionary, name)._qname, {}])
    : [];
  return mergedSchema(dictionary, definitionIn(dictionary, param('qname')), Object.fromEntries(features));
}

export const definitionRoutes: BranchRoute[] = [
  {
    method: 'GET',
    path: '/definitions',
    role: 'reader',
    summary: 'List types, features and association types, the built-in ones included',
    query: LISTING,
    reply: OBJECTS,
    handle: (request) => list(request, {}),
  },
  {
    method: 'POST',
    path: '/definitions/query',
    role: 'reader',
    summary: 'Find definitions',
    query: LISTING,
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
    handle: async ({ branch, param }) => definitionIn(await branch.dictionary(), param('qname')),
  },
  {
    method: 'GET',
    path: '/definitions/:qname/children',
    role: 'reader',
    summary: 'List the definitions whose `_parent` is this one',
    query: UNSORTED_PAGE,
    reply: OBJECTS,
    handle: async (request) =>
      list(request, { _parent: definitionIn(await request.branch.dictionary(), request.param('qname'))._qname }),
  },
  {
    method: 'GET',
    path: '/schemas',
    role: 'reader',
    summary: 'List the merged schemas of definitions',
    query: LISTING,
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
