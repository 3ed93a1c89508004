import type { JsonObject } from '../../../base/json.ts';
import { component, listSchema, PAGE_QUERY } from '../../schemas.ts';

type Query = Record<string, JsonObject>;

export const OBJECT: JsonObject = { type: 'object' };
export const OBJECTS = listSchema(OBJECT);
export const NODE = component('Node');
export const NODE_LIST = listSchema(NODE);
export const FILTER: JsonObject = { type: 'object', description: 'A MongoDB query' };
export const FILE: JsonObject = { type: 'string', contentMediaType: 'application/octet-stream' };

export function text(description: string, more: JsonObject = {}): JsonObject {
  return { type: 'string', description, ...more };
}

export function flag(description: string): JsonObject {
  return { type: 'boolean', description };
}

export const READ_QUERY: Query = {
  locale: text('Wins over `Accept-Language`; `default` gives nodes as they are stored'),
};
export const LIST_QUERY: Query = { ...PAGE_QUERY, ...READ_QUERY };
export const WRITE_QUERY: Query = { wait: flag('Holds the reply for the jobs that the write causes') };
