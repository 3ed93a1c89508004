import type { JsonObject } from '../base/json.ts';

const TEXT = { type: 'string' };
const COUNT = { type: 'integer', minimum: 0 };

/** The schemas that routes share, as they appear in `/openapi.json`. */
export const COMPONENTS = {
  Node: {
    type: 'object',
    description: 'Any JSON that its type and features allow. The server fills in the fields that start with `_`.',
    properties: {
      _doc: { ...TEXT, description: 'The id' },
      _qname: { ...TEXT, description: 'A name such as `custom:home`, which does as well as the id' },
      _type: { ...TEXT, description: 'The QName of its type' },
      _features: { type: 'object', description: 'Configs by QName', additionalProperties: { type: 'object' } },
      _system: { type: 'object', properties: { changeset: { ...TEXT, description: 'Differs after every write' } } },
    },
  },
  List: {
    type: 'object',
    required: ['rows', 'size', 'total_rows', 'offset'],
    properties: { rows: { type: 'array' }, size: COUNT, total_rows: COUNT, offset: COUNT },
  },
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

export function component(name: keyof typeof COMPONENTS): JsonObject {
  return { $ref: `#/components/schemas/${name}` };
}

export function listSchema(row: JsonObject): JsonObject {
  return { allOf: [component('List')], type: 'object', properties: { rows: { type: 'array', items: row } } };
}

/** Query parameters that are plain text. */
export function textQuery(...names: string[]): Record<string, JsonObject> {
  return Object.fromEntries(names.map((name) => [name, TEXT]));
}

/** The query parameters of a route that calls `page()`. */
export const PAGE_QUERY: Record<string, JsonObject> = {
  limit: { type: 'integer', minimum: -1, description: 'Rows of the page; -1 for the most that are allowed' },
  skip: { ...COUNT, description: 'Rows to leave out before the page' },
  sort: { ...TEXT, description: 'JSON such as `{"title":-1}`' },
};
