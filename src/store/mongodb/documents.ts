import { BSON } from 'mongodb';
import { DragomanError } from '../../base/errors.ts';
import { isObject, type JsonValue } from '../../shared/json.ts';
import { escapeText, hexOf, unescapeText } from '../query/text.ts';
import type { Stored } from '../store.ts';

/** A record in MongoDB. `checks` counts the commits that have checked this revision without a guard. */
export type RecordDocument = { _id: string; revision: string; data: JsonValue; checks?: number };

/** MongoDB's limit, less room for `checks` and for the command around the document. */
const MAX_DOCUMENT_BYTES = 16 * 1024 * 1024 - 16 * 1024;

/** What must be escaped in a key: path and operator syntax, what BSON cannot encode, and the driver's `_bsontype`. */
const UNSAFE_IN_KEY = /[%.$\0\p{Surrogate}]|^_(?=bsontype$)/gu;

/** Encodes a record as a MongoDB document. Throws `too-large` if it exceeds the size limit of BSON. */
export function documentOf(id: string, revision: string, data: unknown): RecordDocument {
  const document = { _id: escapeText(id), revision, data: encode(JSON.parse(JSON.stringify(data ?? null))) };
  const size = BSON.calculateObjectSize(document);
  if (size <= MAX_DOCUMENT_BYTES) return document;
  const megabytes = (size / 1024 / 1024).toFixed(1);
  throw new DragomanError('too-large', `"${id}" would take ${megabytes} MB in MongoDB, whose limit is 16 MB a record`);
}

export function storedOf<T>({ _id, revision, data }: RecordDocument): Stored<T> {
  return { id: unescapeText(_id), revision, data: mapText(data, unescapeKey, unescapeText) as T };
}

/** Escapes all keys and strings of a value, as they are in stored documents. */
export function encode(value: JsonValue): JsonValue {
  return mapText(value, escapeKey, escapeText);
}

/** The document field for a path in a record's data: `data.title` for `title`. */
export function fieldOf(path: string): string {
  return path === '_id' ? path : `data.${encodePath(path)}`;
}

export function encodePath(path: string): string {
  return path.split('.').map(escapeKey).join('.');
}

function escapeKey(key: string): string {
  return key.replace(UNSAFE_IN_KEY, (unit) => `%${hexOf(unit)}`);
}

function unescapeKey(key: string): string {
  return key.replace(/%([0-9a-f]{4})/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

function mapText(root: JsonValue, mapKey: (key: string) => string, mapString: (text: string) => string): JsonValue {
  const map = (value: JsonValue = null): JsonValue => {
    if (typeof value === 'string') return mapString(value);
    if (Array.isArray(value)) return value.map(map);
    if (!isObject(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([key, child]) => [mapKey(key), map(child)]));
  };
  return map(root);
}
