/** The query parameters of the delivery API: their schemas, and how each is read. */
import { DragomanError, type FeatureRequest, type Filter, isObject, type JsonObject } from 'dragoman-cms/feature';
import { IMAGE_FORMATS } from './images.ts';
import { checkDeliveryLimit } from './limits.ts';
import { DEFAULT_ROWS, type ListQuery, type Sort } from './query.ts';
import type { Shape } from './rows.ts';

type Query = FeatureRequest['query'];
type Schemas = Record<string, JsonObject>;

const text = (description: string): JsonObject => ({ type: 'string', description });
const count = (description: string): JsonObject => ({ type: 'integer', minimum: 0, description });

/** Every route takes these. */
export const COMMON: Schemas = {
  locale: text('By default, masters are given'),
  fallback: { enum: ['none'], description: "Leaves out what is not in the locale's language" },
  fields: text('The properties to give, such as `title,author.name`'),
  expand: text('The references to replace with their nodes, such as `author,related.author`'),
  preview: text('A preview token, which shows drafts'),
};

export const LIST: Schemas = {
  type: text('A type, which includes its subtypes'),
  filter: text('A MongoDB query, as JSON'),
  search: text('Words that must all occur; the last may be the start of one'),
  sort: text('Such as `-date,title`, or `{"date":-1}`'),
  skip: count('Rows to pass over'),
  limit: { ...count('Rows to give'), default: DEFAULT_ROWS },
};

export const FILE: Schemas = {
  width: count('Scales an image down, to the next of a fixed set of widths'),
  format: { enum: [...IMAGE_FORMATS], description: 'Converts an image' },
  v: text("The file's version, as in a row's `url`, which lets caches keep it for good"),
};

/** A misspelt parameter would otherwise give a wrong answer that looks right, and that caches keep. */
export function refuseUnknown(query: Query, known: Schemas): void {
  const unknown = Object.keys(query).find((name) => !Object.hasOwn(known, name) && name !== 'access_token');
  if (unknown === undefined) return;
  throw new DragomanError('invalid', `There is no parameter "${unknown}" here; use ${Object.keys(known).join(', ')}`);
}

export function readCount(query: Query, name: string): number | undefined {
  const given = query[name];
  if (given === undefined || /^\d+$/.test(given)) return given === undefined ? undefined : Number(given);
  throw new DragomanError('invalid', `"${name}" must be a whole number, not "${given}"`);
}

export function readShape({ fields, expand }: Query): Shape {
  return { fields: fields ? listIn(fields) : undefined, expand: listIn(expand ?? '') };
}

export function readList(query: Query): ListQuery {
  const { type, search, filter, sort } = query;
  checkDeliveryLimit('filterLength', filter?.length ?? 0);
  return {
    type: type || undefined,
    search,
    filter: filter ? parseObject('filter', filter) : undefined,
    sort: sort ? readSort(sort) : undefined,
    skip: readCount(query, 'skip'),
    limit: readCount(query, 'limit'),
  };
}

function readSort(given: string): Sort {
  const keys = given.trimStart().startsWith('{')
    ? Object.entries(parseObject('sort', given))
    : listIn(given).map((key) => [key.replace(/^-/, ''), key.startsWith('-') ? -1 : 1] as const);
  for (const [path, direction] of keys) {
    const isPath = path.split('.').every((step) => step && !step.startsWith('$') && step !== '__proto__');
    if (!isPath || (direction !== 1 && direction !== -1))
      throw new DragomanError('invalid', `Cannot sort by "${path}": write -date,title or {"date":-1,"title":1}`);
  }
  return Object.fromEntries(keys) as Sort;
}

function listIn(text: string): string[] {
  return [...new Set(text.split(',').map((it) => it.trim()))].filter(Boolean);
}

export function parseObject(name: string, json: string): Filter {
  try {
    const value: unknown = JSON.parse(json);
    if (isObject(value)) return value;
  } catch {
    // Refused below, like JSON that is no object.
  }
  throw new DragomanError('invalid', `"${name}" must be a JSON object`);
}
