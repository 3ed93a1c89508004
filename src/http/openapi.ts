import { createRequire } from 'node:module';
import { type JsonObject, own } from '../base/json.ts';
import type { Route } from './route.ts';
import { COMPONENTS, component } from './schemas.ts';

/** `:name` and `*name` of an Express path. */
const PARAMETER = /[:*](\w+)/g;
const USUAL_VALUES: Record<string, string> = { repository: 'default', branch: 'master', project: 'default' };

/** The OpenAPI 3.1 document for these routes. */
export function describeApi(routes: Route[]): JsonObject {
  const { version, description } = createRequire(import.meta.url)('dragoman-cms/package.json');
  const paths: Record<string, JsonObject> = {};
  for (const route of routes) {
    for (const path of spellings(route.path)) {
      const template = path.replace(PARAMETER, '{$1}');
      // Of two routes with one address, the first answers.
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
      schemas: COMPONENTS,
      responses: { Error: { description: 'A refusal or a fault', content: contentOf(component('Error')) } },
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
    },
  };
}

/** OpenAPI has no optional parts of a path, so `/a{/:b}` is both `/a` and `/a/:b`. */
function spellings(path: string): string[] {
  const optional = /\{([^{}]*)\}/;
  return optional.test(path)
    ? [...new Set(['', '$1'].flatMap((part) => spellings(path.replace(optional, part))))]
    : [path];
}

function describeRoute({ method, path, role, summary, query = {}, body, reply }: Route): JsonObject {
  const inPath = [...path.matchAll(PARAMETER)].map(([, name = '']) => {
    const example = own(USUAL_VALUES, name);
    return { name, in: 'path', required: true, schema: { type: 'string' }, ...(example && { example }) };
  });
  const inQuery = Object.entries(query).map(([name, { required = false, description, ...schema }]) => {
    return { name, in: 'query', required, schema, ...(description !== undefined && { description }) };
  });
  const shortPath = path.replace(/^\/repositories\/:repository\/branches\/:branch(?=\/)/, '/branch');
  return {
    operationId: [method.toLowerCase(), ...(shortPath.replace(PARAMETER, 'by-$1').match(/[a-z\d]+/gi) ?? [])].join('-'),
    tags: [/^(?:\/branch)?\/(\w+)/.exec(shortPath)?.[1] ?? 'platform'],
    summary,
    description: role === 'anyone' ? 'Needs no token.' : `Needs at least the ${role} role.`,
    security: role === 'anyone' ? [] : [{ token: [role] }],
    parameters: [...inPath, ...inQuery],
    ...(body && { requestBody: { content: contentOf(body) } }),
    responses: {
      200: { description: 'Success', content: contentOf(reply ?? {}) },
      default: { $ref: '#/components/responses/Error' },
    },
  };
}

function contentOf(schema: JsonObject): JsonObject {
  return { [String(schema.contentMediaType ?? 'application/json')]: { schema } };
}
