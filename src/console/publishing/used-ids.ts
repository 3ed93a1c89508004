import { isObject, type JsonValue } from '../../shared/json.ts';
import { walk } from '../lib/json.ts';

/** The ids of the nodes of a repository whose files a value shows or links to, and of those that it has references to. */
export function usedIds(value: JsonValue, repositoryId: string): string[] {
  const ids = new Set<string>();
  for (const [, part] of walk(value)) {
    if (isObject(part) && typeof part.id === 'string' && typeof part.typeQName === 'string') ids.add(part.id);
    if (typeof part !== 'string') continue;
    for (const [, repository, id = ''] of part.matchAll(/\/delivery\/([^/\s]+)\/nodes\/(\w+)\/attachments\//g))
      if (repository === repositoryId) ids.add(id);
  }
  return [...ids];
}
