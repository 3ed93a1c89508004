/** Checks a list's type, filter, sort and page, and turns them from the names in a row into those of a stored node. */
import {
  checkFilter,
  type Dictionary,
  DragomanError,
  type Filter,
  isObject,
  type JsonValue,
} from 'dragoman-cms/feature';
import { checkDeliveryLimit } from './limits.ts';

export const DEFAULT_ROWS = 20;

export type Sort = Record<string, 1 | -1>;
export type ListQuery = { type?: string; filter?: Filter; search?: string; sort?: Sort; skip?: number; limit?: number };

type CompiledQuery = {
  filter: Filter;
  /** The masters that the filter is restricted to, if it lists them. */
  among?: string[];
  page: { skip: number; limit: number; sort?: Sort };
  isTextSort: boolean;
};

/** Where a node's `_system` has each of a row's dates. No other path into it can be queried: it has users' names. */
const DATES = new Map([
  ['_created', '_system.created_on.timestamp'],
  ['_modified', '_system.modified_on.timestamp'],
  ['_published', '_system.published.on.timestamp'],
]);
/** `_modified` has its index on another form of the same time. */
const SORTED_BY = new Map([['_modified', '_system.modified_on.ms']]);

const COMPARISON = /^\$(eq|ne|gte?|lte?|n?in|not)$/;
const ZONED_TIME = /T[\d:.]+(Z|[+-]\d\d:?\d\d)$/i;

const MASTER_ID = '_features.f:translation.master-node-id';
const NOT_CONTENT = ['d:type', 'd:feature', 'd:association', 'n:root'];
const DATE_FORMATS = ['date', 'time', 'date-time', 'iso-time', 'iso-date-time'];

export function compileQuery(dictionary: Dictionary, list: ListQuery): CompiledQuery {
  const { type, filter = {}, search = '', sort = {}, skip = 0, limit = DEFAULT_ROWS } = list;
  checkDeliveryLimit('rows', limit);
  checkDeliveryLimit('skip', skip);
  checkDeliveryLimit('searchLength', search.length);
  checkDeliveryLimit('sortKeys', Object.keys(sort).length);
  checkDeliveryLimit('filterLength', JSON.stringify(filter).length);
  checkFilter(filter);
  checkDeliveryLimit('conditions', countConditions(filter));
  if (type !== undefined && dictionary.get(type)?._type !== 'd:type')
    throw new DragomanError('invalid', `"${type}" is not a known type`);

  const isAnyType = type === undefined || type === 'n:node';
  const types = isAnyType ? { $nin: NOT_CONTENT } : { $in: dictionary.subtypes(type).filter((it) => it !== 'n:root') };
  const { _doc, ...rest } = filter;
  const listed = isObject(_doc) && Object.keys(_doc).length === 1 ? (_doc.$in ?? [_doc.$eq]) : [_doc];
  const among = Array.isArray(listed) && listed.every((id) => typeof id === 'string') ? listed : undefined;
  const keys = Object.entries(sort).map(([path, direction]) => [SORTED_BY.get(path) ?? storedPath(path), direction]);
  return {
    filter: { $and: [{ _type: types }, storedFilter(among ? rest : filter)] },
    among,
    page: { skip, limit, ...(keys.length > 0 && { sort: Object.fromEntries(keys) }) },
    isTextSort: Object.keys(sort).some((path) => mayBeText(dictionary, isAnyType ? undefined : type, path)),
  };
}

function countConditions(value: JsonValue | undefined): number {
  if (Array.isArray(value))
    return value.reduce<number>((sum, item) => sum + (isObject(item) ? countConditions(item) : 0), 0);
  return isObject(value)
    ? Object.values(value).reduce<number>((sum, it) => sum + Math.max(countConditions(it), 1), 0)
    : 0;
}

function storedFilter(filter: Filter): Filter {
  const parts = Object.entries(filter).map(([path, condition]): Filter => {
    if (path.startsWith('$')) return { [path]: (condition as Filter[]).map(storedFilter) };
    if (path !== '_doc') return { [storedPath(path)]: DATES.has(path) ? inUtc(condition) : condition };
    const isTranslation = (is: boolean): Filter => ({ [MASTER_ID]: { $exists: is } });
    return {
      $or: [{ _doc: condition, ...isTranslation(false) }, { $and: [{ [MASTER_ID]: condition }, isTranslation(true)] }],
    };
  });
  return parts.length > 0 ? { $and: parts } : {};
}

/** Times are compared as text, so those in a condition are written as the stored ones are: in UTC, with milliseconds. */
function inUtc(condition: JsonValue | undefined): JsonValue | undefined {
  if (Array.isArray(condition)) return condition.map((it) => inUtc(it) ?? null);
  if (isObject(condition))
    return Object.fromEntries(
      Object.entries(condition).map(([operator, it]) => [operator, COMPARISON.test(operator) ? inUtc(it) : it]),
    );
  const isTime = typeof condition === 'number' || (typeof condition === 'string' && ZONED_TIME.test(condition));
  return isTime ? (new Date(condition).toJSON() ?? condition) : condition;
}

function storedPath(path: string): string {
  const date = DATES.get(path);
  if (date) return date;
  if (path === '_doc' || path === '_type' || !path.startsWith('_')) return path.replace(/\._doc$/, '.id');
  const allowed = ['_doc', '_type', ...DATES.keys()].join(', ');
  throw new DragomanError('invalid', `Cannot filter or sort by "${path}"; of a row's own keys, only by ${allowed}`);
}

/** False when every schema that declares the property makes it a number, a boolean or a date, which need no collation. */
function mayBeText(dictionary: Dictionary, type: string | undefined, path: string): boolean {
  if (path.startsWith('_')) return false;
  const definitions = type ? dictionary.subtypes(type).flatMap((it) => dictionary.lineage(it)) : dictionary.all();
  const child = (schema: JsonValue | undefined, step: string): JsonValue | undefined =>
    isObject(schema) && isObject(schema.properties) ? schema.properties[step] : undefined;
  const schemas = definitions.map((it) => path.split('.').reduce(child, it)).filter(isObject);
  const isText = ({ type, format }: Filter): boolean =>
    !['number', 'integer', 'boolean'].includes(String(type)) && !DATE_FORMATS.includes(String(format));
  return schemas.length === 0 || schemas.some(isText);
}
