import { Context } from 'mingo/core';
import { $and, $elemMatch, $nin, $nor, $or, $regex } from 'mingo/operators/query';
import { Query } from 'mingo/query';
import { isEqual } from 'mingo/util';
import { notImplemented, serverError } from './errors.ts';

function valuesAt(document, path) {
  const into = (value, step) =>
    Array.isArray(value) && !/^\d+$/.test(step) ? value.map((item) => item?.[step]) : [value?.[step]];
  return path.split('.').reduce((found, step) => found.flatMap((value) => into(value, step)), [document]);
}

/** The values at a path, with arrays opened. */
export function itemsAt(document, path) {
  return valuesAt(document, path).flat();
}

export function holdsArray(document, path) {
  const steps = path.split('.');
  return steps.some((_, at) => valuesAt(document, steps.slice(0, at + 1).join('.')).some(Array.isArray));
}

const typeOf = (value) => value?._bsontype ?? (value instanceof Date ? 'date' : typeof value);
const rankOf = (value) =>
  ['number', 'string', 'object', 'ObjectId', 'boolean', 'date'].indexOf(typeOf(value ?? undefined));

/** BSON order, in which text goes by its UTF-8 bytes. */
function compare(a, b) {
  if (rankOf(a) !== rankOf(b) || rankOf(a) < 0) return rankOf(a) - rankOf(b);
  if (typeOf(a) === 'object') throw notImplemented('the order of objects');
  return ['string', 'ObjectId'].includes(typeOf(a)) ? Buffer.compare(Buffer.from(`${a}`), Buffer.from(`${b}`)) : a - b;
}

const range = (accepts) => (path, bound) => (document) =>
  itemsAt(document, path).some((value) => rankOf(value) === rankOf(bound) && accepts(compare(value, bound)));

function $in(path, list) {
  const plain = new Set(list);
  const others = list.filter((value) => typeof value === 'object');
  const isListed = (value) => plain.has(value ?? null) || others.some((other) => isEqual(other, value));
  return (document) => valuesAt(document, path).some((it) => isListed(it) || (Array.isArray(it) && it.some(isListed)));
}

/** mingo's operators, apart from those that are known to differ from MongoDB's. Any other is refused. */
const context = Context.init({
  query: {
    ...{ $and, $or, $nor, $nin, $regex, $elemMatch },
    $eq: (path, value) => $in(path, [value]),
    $in,
    $exists: (path, wanted) => (document) => valuesAt(document, path).some((it) => it !== undefined) === wanted,
    $size: (path, size) => (document) => valuesAt(document, path).some((it) => Array.isArray(it) && it.length === size),
    $gt: range((order) => order > 0),
    $gte: range((order) => order >= 0),
    $lt: range((order) => order < 0),
    $lte: range((order) => order <= 0),
  },
});

export function matcherOf(filter) {
  const query = new Query(filter, { context, scriptEnabled: false });
  return (document) => query.test(document);
}

/** The `[path, values]` pairs of which a match must have one value each. */
export function equalitiesOf(filter) {
  return Object.entries(filter).flatMap(([path, test]) => {
    if (path === '$and') return test.flatMap(equalitiesOf);
    const values = test?.$in ?? [test];
    const isPlain = (value) => ['string', 'number', 'boolean', 'ObjectId'].includes(typeOf(value));
    return values.every(isPlain) ? [[path, values]] : [];
  });
}

export function sorted(documents, sort) {
  const fields = Object.entries(sort);
  const keyed = documents.map((document) => {
    const items = fields.map(([path]) => itemsAt(document, path));
    if (items.filter((list) => list.length > 1).length > 1) {
      throw serverError(2, 'cannot sort with keys that are parallel arrays');
    }
    const best = (list, way) => list.map((item) => item ?? null).sort((a, b) => compare(a, b) * way)[0];
    return { document, keys: fields.map(([, way], at) => best(items[at], way)) };
  });
  keyed.sort((a, b) => fields.reduce((order, [, way], at) => order || compare(a.keys[at], b.keys[at]) * way, 0));
  return keyed.map(({ document }) => document);
}

export function projected(document, projection) {
  if (Object.values(projection).some((value) => value !== 1)) throw notImplemented('this projection');
  return pick(
    document,
    ['_id', ...Object.keys(projection)].map((path) => path.split('.')),
  );
}

function pick(value, paths) {
  if (paths.some((path) => path.length === 0)) return value;
  if (Array.isArray(value)) return value.map((item) => pick(item, paths)).filter((item) => item !== undefined);
  if (value === null || typeOf(value) !== 'object') return undefined;
  const entries = Object.entries(value).map(([key, child]) => {
    const below = paths.filter(([step]) => step === key).map((path) => path.slice(1));
    return [key, below.length > 0 ? pick(child, below) : undefined];
  });
  return Object.fromEntries(entries.filter(([, child]) => child !== undefined));
}
