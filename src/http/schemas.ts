import type { JsonObject } from '../shared/json.ts';

export const TEXT = { type: 'string' };
const COUNT = { type: 'integer', minimum: 0 };

const NODE_BODY = {
  type: 'object',
  description: 'Any JSON that its type and features allow. The server fills in the fields that start with `_`.',
  properties: {
    _doc: { ...TEXT, description: 'The id' },
    _qname: { ...TEXT, description: 'A name such as `custom:home`, which does as well as the id' },
    _type: { ...TEXT, description: 'The QName of its type' },
    _features: { type: 'object', description: 'Configs by QName', additionalProperties: { type: 'object' } },
    _system: { type: 'object', properties: { changeset: { ...TEXT, description: 'Differs after every write' } } },
  },
};

/** The schemas that routes share, as they appear in `/openapi.json`. */
export const COMPONENTS = {
  Node: { ...NODE_BODY, required: ['_doc'] },
  NodeBody: NODE_BODY,
  Error: {
    type: 'object',
    required: ['error', 'code', 'message'],
    properties: {
      error: { enum: [true, 'invalid_token'], description: 'The text with status 401, as OAuth has it' },
      code: { ...TEXT, description: 'What a program should branch on' },
      message: TEXT,
      details: { type: 'array', items: { type: 'object', properties: { path: TEXT, code: TEXT, message: TEXT } } },
    },
  },
} satisfies Record<string, JsonObject>;

/** A `$ref` to one of `COMPONENTS`. */
export function component(name: keyof typeof COMPONENTS): JsonObject {
  return { $ref: `#/components/schemas/${name}` };
}

/** The schema of a list reply, `{rows, size, total_rows, offset}`, whose rows match `row`. */
export function listSchema(row: JsonObject): JsonObject {
  return {
    type: 'object',
    required: ['rows', 'size', 'total_rows', 'offset'],
    properties: { rows: { type: 'array', items: row }, size: COUNT, total_rows: COUNT, offset: COUNT },
  };
}

/** The schema of a string parameter. */
export function text(description: string, more: JsonObject = {}): JsonObject {
  return { ...TEXT, description, ...more };
}

/** The schema of a `true`/`false` parameter. */
export function flag(description: string): JsonObject {
  return { type: 'boolean', description };
}

export const OBJECT: JsonObject = { type: 'object' };
export const OBJECTS = listSchema(OBJECT);
export const NODE = component('Node');
export const NODE_LIST = listSchema(NODE);
export const FILTER: JsonObject = { ...OBJECT, description: 'A MongoDB query' };
export const FILE: JsonObject = { ...TEXT, contentMediaType: 'application/octet-stream' };

/** The paging parameters of a list whose order is fixed, so that it takes no `sort`. */
export const UNSORTED_PAGE: Record<string, JsonObject> = {
  limit: { type: 'integer', minimum: -1, description: 'Rows of the page; -1 for the most that are allowed' },
  skip: { ...COUNT, description: 'Rows to leave out before the page' },
};

/** The query parameters of a route that calls `page()`. */
export const PAGE_QUERY: Record<string, JsonObject> = { ...UNSORTED_PAGE, sort: text('JSON such as `{"title":-1}`') };
