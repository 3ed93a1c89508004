import type { JsonObject } from '../../../base/json.ts';
import { checker } from '../../../base/validation.ts';
import { searchText } from '../../../repository/search/search-text.ts';
import type { BranchRoute } from '../../branch-route.ts';
import { component, listSchema, PAGE_QUERY } from '../../schemas.ts';

const QUERY = { ...PAGE_QUERY, locale: { type: 'string' } };
const NODES = listSchema(component('Node'));
const FIND = {
  type: 'object',
  properties: { query: { type: 'object' }, search: {}, _fields: {} },
  additionalProperties: false,
};

const checkFind = checker<{ query?: JsonObject }>('The body', FIND);

export const searchRoutes: BranchRoute[] = [
  {
    method: 'POST',
    path: '/nodes/search',
    role: 'reader',
    summary: 'Find nodes by their words, best match first',
    query: QUERY,
    body: { type: 'object', required: ['search'], properties: { search: { type: 'string' } } },
    reply: NODES,
    handle({ branch, object, page }) {
      const { _fields, ...body } = object();
      return branch.query({ _fields }, page(), { search: searchText(body) });
    },
  },
  {
    method: 'POST',
    path: '/nodes/find',
    role: 'reader',
    summary: 'Find nodes that match both a query and a search',
    query: QUERY,
    body: FIND,
    reply: NODES,
    handle({ branch, object, page }) {
      const { search, _fields } = object();
      const { query } = checkFind(object());
      return branch.query({ _fields, ...query }, page(), {
        search: search === undefined ? undefined : searchText(search),
      });
    },
  },
];
