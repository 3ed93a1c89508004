import { DragomanError } from '../../base/errors.ts';
import { isObject, type JsonValue } from '../../shared/json.ts';

const WRAPPERS = ['search', 'query', 'query_string', 'simple_query_string'];

/** Extracts the text of a search: a plain string, or one wrapped as in `{query: {query_string: {query: 'text'}}}`. */
export function searchText(search: JsonValue): string {
  if (typeof search === 'string') return search;
  const [entry, ...others] = isObject(search) ? Object.entries(search) : [];
  if (entry && others.length === 0 && WRAPPERS.includes(entry[0])) return searchText(entry[1] ?? null);
  throw new DragomanError(
    'invalid',
    'Give the words to look for, as {"search": "words"}; Elasticsearch queries are not supported',
  );
}
