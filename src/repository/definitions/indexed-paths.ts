import { DragomanError } from '../../base/errors.ts';
import { isObject, type JsonValue } from '../../shared/json.ts';
import type { Collection } from '../../store/store.ts';
import { NODES, type NodeRecord } from '../records.ts';
import type { Definition } from './definition.ts';

/** MongoDB allows 64 indexes on a collection. */
const MAX_INDEXED_PATHS = 32;

/** The `NODES` collection, extended with an index for each property whose schema has `indexed: true`. */
export function indexedNodes(definitions: Definition[]): Collection<NodeRecord> {
  const paths = new Set(definitions.flatMap((definition) => pathsIn(definition, 'node')));
  if (paths.size > MAX_INDEXED_PATHS)
    throw new DragomanError('too-large', `Past the limit of ${MAX_INDEXED_PATHS} indexed properties`);
  return { ...NODES, lookups: [...(NODES.lookups ?? []), ...paths] };
}

/** The dotted paths of the indexed properties in a schema that describes the value at `path`. */
function pathsIn(schema: JsonValue | undefined, path: string): string[] {
  if (!isObject(schema)) return [];
  if (path.includes('.') && typeof (schema.indexed ?? false) !== 'boolean') {
    throw new DragomanError('invalid', `"indexed" must be true or false, on ${path.slice('node.'.length)}`);
  }
  const nested = Object.entries(isObject(schema.properties) ? schema.properties : {}).flatMap(([key, property]) => {
    const paths = pathsIn(property, `${path}.${key}`);
    if (paths.length === 0 || /^[^.$\0]+$/.test(key)) return paths;
    throw new DragomanError('invalid', `"${key}" cannot be indexed, because no query can name such a key`);
  });
  return [...(schema.indexed === true && path.includes('.') ? [path] : []), ...pathsIn(schema.items, path), ...nested];
}
