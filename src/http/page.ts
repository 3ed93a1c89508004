import { DragomanError } from '../base/errors.ts';
import { isObject } from '../base/json.ts';
import { checkLimit, type Limits } from '../base/limits.ts';
import { parseJson } from '../base/text.ts';
import type { Page } from '../store/list.ts';
import type { Sort } from '../store/store.ts';
import type { RouteRequest } from './route.ts';

const DEFAULT_ROWS = 100;

type Query = RouteRequest['query'];

/** `limit=-1` asks for the largest page there is. */
export function readPage(query: Query, limits: Limits, defaultLimit = DEFAULT_ROWS): Page {
  const limit =
    query.limit === '-1' ? limits.pageRows : (count(query, 'limit') ?? Math.min(defaultLimit, limits.pageRows));
  checkLimit(limits, 'pageRows', limit);
  const sort = readSort(query);
  return { limit, skip: count(query, 'skip') ?? 0, ...(sort && { sort }) };
}

function count(query: Query, name: string): number | undefined {
  const text = query[name];
  if (text === undefined) return undefined;
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new DragomanError('invalid', `"${name}" must be a whole number, not "${text}"`);
}

/** Reads both `sort={"title":-1}` and `sort[title]=-1`. */
function readSort(query: Query): Sort | undefined {
  const given = query.sort === undefined ? {} : parseJson(Buffer.from(query.sort), '"sort"');
  if (!isObject(given)) throw new DragomanError('invalid', '"sort" must be an object such as {"title":-1}');
  const bracketed = Object.entries(query).filter(([key]) => /^sort\[.*\]$/.test(key));
  const entries = [
    ...Object.entries(given),
    ...bracketed.map(([key, way]) => [key.slice(5, -1), Number(way)] as const),
  ];
  for (const [path, way] of entries) {
    const isPath = path.split('.').every((step) => step && !step.startsWith('$') && step !== '__proto__');
    if (isPath && (way === 1 || way === -1)) continue;
    throw new DragomanError('invalid', `Cannot sort by "${path}": give a dotted path, with 1 or -1`);
  }
  return entries.length > 0 ? (Object.fromEntries(entries) as Sort) : undefined;
}
