import { createRequire } from 'node:module';
import { isObject, type JsonObject, type JsonValue, own } from '../shared/json.ts';
import type { Route } from './route.ts';
import { COMPONENTS, component } from './schemas.ts';

/** `:name` and `*name` of an Express path. */
const PATH_PARAMETER = /[:*](\w+)/g;
const EXAMPLE_VALUES: Record<string, string> = { repository: 'default', branch: 'master', project: 'default' };

/** Keywords that hold one schema or a list of them, and those that hold schemas by name. */
const SUBSCHEMAS = ['items', 'prefixItems', 'additionalProperties', 'allOf', 'anyOf', 'oneOf'];
const SCHEMA_MAPS = ['properties', 'patternProperties'];

/** The OpenAPI 3.1 document for these routes. */
export function describeApi(routes: Route[]): JsonObject {
  const { version, description } = createRequire(import.meta.url)('dragoman-cms/package.json');
  const paths: Record<string, JsonObject> = {};
  for (const route of routes) {
    for (const path of expandOptionalParts(route.path)) {
      const template = path.replace(PATH_PARAMETER, '{$1}');
      // When two routes share a method and path, the first one handles requests, so its description is kept.
      paths[template] = { [route.method.toLowerCase()]: describeRoute({ ...route, path }), ...paths[template] };
    }
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Dragoman', version, description },
    // Relative to the document, so that it holds behind a proxy and under any mount path.
    servers: [{ url: '.' }],
    paths,
    components: {
      schemas: mapValues(COMPONENTS, withOpenObjects),
      responses: { Error: { description: 'A refusal or a fault', content: mediaTypeMap(component('Error')) } },
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
    },
  };
}

/** OpenAPI has no optional parts of a path, so `/a{/:b}` is both `/a` and `/a/:b`. */
function expandOptionalParts(path: string): string[] {
  const optional = /\{([^{}]*)\}/;
  return optional.test(path)
    ? [...new Set(['', '$1'].flatMap((part) => expandOptionalParts(path.replace(optional, part))))]
    : [path];
}

function describeRoute({ method, path, role, summary, query = {}, body, reply }: Route): JsonObject {
  const inPath = [...path.matchAll(PATH_PARAMETER)].map(([, name = '']) => {
    const example = own(EXAMPLE_VALUES, name);
    return { name, in: 'path', required: true, schema: { type: 'string' }, ...(example && { example }) };
  });
  const inQuery = Object.entries(query).map(([name, { required = false, description, ...schema }]) => {
    return { name, in: 'query', required, schema, ...(description !== undefined && { description }) };
  });
  const shortPath = path.replace(/^\/repositories\/:repository\/branches\/:branch(?=\/)/, '/branch');
  return {
    operationId: [method.toLowerCase(), ...(shortPath.replace(PATH_PARAMETER, 'by-$1').match(/[a-z\d]+/gi) ?? [])].join(
      '-',
    ),
    tags: [/^(?:\/branch)?\/(\w+)/.exec(shortPath)?.[1] ?? 'platform'],
    summary,
    description: role === 'anyone' ? 'Needs no token.' : `Needs at least the ${role} role.`,
    security: role === 'anyone' ? [] : [{ token: [role] }],
    parameters: [...inPath, ...inQuery],
    ...(body && { requestBody: { content: mediaTypeMap(body) } }),
    responses: {
      200: { description: 'Success', content: mediaTypeMap(reply ?? {}) },
      default: { $ref: '#/components/responses/Error' },
    },
  };
}

/** An OpenAPI `content` object: the schema under its `contentMediaType`, or under JSON's. */
function mediaTypeMap(schema: JsonObject): JsonObject {
  return { [String(schema.contentMediaType ?? 'application/json')]: { schema: withOpenObjects(schema) } };
}

/**
 * States `additionalProperties: true` wherever a schema leaves it out. JSON Schema means the same by both, but
 * generators of clients take silence for `false`, and would let no filter or node property through.
 */
function withOpenObjects(schema: JsonValue | undefined): JsonValue | undefined {
  if (Array.isArray(schema)) return schema.map((it) => withOpenObjects(it) ?? null);
  if (!isObject(schema)) return schema;
  const opened = mapValues(schema, (value, keyword) => {
    if (SCHEMA_MAPS.includes(keyword) && isObject(value)) return mapValues(value, withOpenObjects);
    return SUBSCHEMAS.includes(keyword) ? withOpenObjects(value) : value;
  });
  return [schema.type].flat().includes('object') ? { additionalProperties: true, ...opened } : opened;
}

function mapValues(
  object: JsonObject,
  map: (value: JsonValue | undefined, key: string) => JsonValue | undefined,
): JsonObject {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]));
}
