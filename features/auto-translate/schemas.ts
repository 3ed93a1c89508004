/** Parts of the JSON Schemas that describe the routes. */
import type { JsonObject } from 'dragoman-cms/feature';

export const STRING = { type: 'string' };
export const LOCALE = { type: 'string', format: 'locale' };

/** An object with an integer for each word of `names`. */
export function countsSchema(names: string, others: JsonObject = {}): JsonObject {
  const properties = Object.fromEntries(names.split(' ').map((name) => [name, { type: 'integer' }]));
  return { type: 'object', properties: { ...others, ...properties } };
}
