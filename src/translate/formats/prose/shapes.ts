import { isObject, type JsonObject } from '../../../shared/json.ts';
import { wordSet, wordsOf } from '../../../shared/text-keys.ts';
import type { CopyReason } from './copy-reason.ts';

/** An object that another program defines, recognized by its keys. */
interface KnownShape {
  /** Completes "The value is part of …". */
  name: string;
  matches(object: JsonObject): boolean;
  /** The keys that may hold prose. All others are copied, with everything beneath them. */
  prose?: readonly string[];
  /** In place of `prose`, for an object that is mostly text: the only keys that are copied. */
  copied?: readonly string[];
}

const GEOMETRIES = wordSet('Point MultiPoint LineString MultiLineString Polygon MultiPolygon');
const LINK_TEXT = ['title', 'text', 'label', 'alt'];

const isString = (value: unknown): value is string => typeof value === 'string';
const hasOnly = (object: JsonObject, ...keys: string[]): boolean =>
  Object.keys(object).every((it) => keys.includes(it));
const INPUT_TYPES = wordSet(`text textarea email tel phone url number password date time select checkbox checkbox_group
  radio file hidden`);

/** Whether `value` is `label` written as a name in code, as `customer-support` is `Customer support`. */
function isNameOf(value: unknown, label: unknown): boolean {
  if (!isString(value) || !isString(label) || !/^[a-z][\w-]*$/.test(value)) return false;
  return wordsOf(value).join() === wordsOf(label).join();
}

export const KNOWN_SHAPES: readonly KnownShape[] = [
  {
    name: 'a GeoJSON geometry',
    matches: ({ type, coordinates, geometries }) =>
      (GEOMETRIES.has(String(type)) && Array.isArray(coordinates)) ||
      (type === 'GeometryCollection' && Array.isArray(geometries)),
    prose: ['name', 'title', 'description'],
  },
  {
    name: 'a GeoJSON feature',
    matches: ({ type, geometry, features }) =>
      (type === 'Feature' && geometry !== undefined) || (type === 'FeatureCollection' && Array.isArray(features)),
    prose: ['properties', 'features', 'name', 'title', 'description'],
  },
  {
    name: "Contentful's system data",
    matches: ({ type, id, linkType, space }) =>
      isString(id) && (type === 'Link' ? isString(linkType) : isString(type) && isObject(space)),
  },
  { name: 'a Storyblok link', matches: ({ linktype }) => isString(linktype), prose: LINK_TEXT },
  {
    name: 'a Storyblok asset',
    matches: ({ fieldtype }) => fieldtype === 'asset',
    prose: [...LINK_TEXT, 'meta_data'],
  },
  { name: 'a Prismic link', matches: ({ link_type }) => isString(link_type), prose: [...LINK_TEXT, 'data'] },
  {
    name: 'a Payload relationship',
    matches: (object) =>
      isString(object.relationTo) && !isObject(object.value) && hasOnly(object, 'relationTo', 'value'),
  },
  {
    name: 'a JSON:API resource identifier',
    matches: (object) =>
      isString(object.id) &&
      isString(object.type) &&
      !object.type.includes(' ') &&
      hasOnly(object, 'type', 'id', 'meta'),
    prose: ['meta'],
  },
  {
    name: 'a MongoDB or JSON reference',
    matches: (object) =>
      isString(object.$ref ?? object.$oid) && Object.keys(object).every((key) => key.startsWith('$')),
  },
  {
    name: "an uploaded file's record",
    matches: ({ hash, ext, mime }) => isString(hash) && isString(ext) && isString(mime),
    prose: ['alternativeText', 'caption'],
  },
  {
    name: 'a block of code',
    matches: ({ code, language, _type, type, blockType }) =>
      isString(code) && ([_type, type, blockType].includes('code') || (isString(language) && /[\n(=;<]/.test(code))),
    copied: ['code', 'language'],
  },
  {
    name: "a form's field",
    matches: ({ name, label, placeholder, type, input_type, blockType, required }) =>
      isString(name) &&
      /^[a-z][\w.[\]-]*$/.test(name) &&
      (label !== undefined || placeholder !== undefined) &&
      (typeof required === 'boolean' || INPUT_TYPES.has(String(input_type ?? blockType ?? type))),
    copied: ['name', 'validation'],
  },
  {
    name: 'an option in a list of choices',
    matches: ({ value, label, text, title }) => isNameOf(value, label ?? text ?? title),
    copied: ['value'],
  },
];

/** Why `holder[key]` is copied with all that is beneath it, if `holder` has a known shape. */
export function whyShapeCopies(holder: JsonObject, key: string): CopyReason | undefined {
  const shape = KNOWN_SHAPES.find(({ matches }) => matches(holder));
  if (!shape || shape.prose?.includes(key) || shape.copied?.includes(key) === false) return undefined;
  return { code: 'shape', message: `The value is part of ${shape.name}` };
}
