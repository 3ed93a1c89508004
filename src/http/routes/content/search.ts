import { checker } from '../../../base/validation.ts';
import { searchText } from '../../../repository/search/search-text.ts';
import type { JsonObject } from '../../../shared/json.ts';
import type { CoreBranchRoute } from '../../branch-route.ts';
import { NODE_LIST, PAGE_QUERY } from '../../schemas.ts';

const FIND_SCHEMA = {
  type: 'object',
  properties: { query: { type: 'object' }, search: {}, _fields: {} },
  additionalProperties: false,
};

const checkFind = checker<{ query?: JsonObject }>('The body', FIND_SCHEMA);

export const searchRoutes: CoreBranchRoute[] = [
  {
    method: 'POST',
    path: '/nodes/search',
    role: 'reader',
    summary: 'Find nodes by their words, best match first',
    operation: 'query',
    query: PAGE_QUERY,
    body: { type: 'object', required: ['search'], properties: { search: { type: 'string' } } },
    reply: NODE_LIST,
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
    operation: 'query',
    query: PAGE_QUERY,
    body: FIND_SCHEMA,
    reply: NODE_LIST,
    handle({ branch, object, page }) {
      const { search, _fields } = object();
      const { query } = checkFind(object());
      return branch.query({ _fields, ...query }, page(), {
        search: search === undefined ? undefined : searchText(search),
      });
    },
  },
];
