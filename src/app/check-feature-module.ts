import { ROLES } from '../base/actor.ts';
import { DragomanError } from '../base/errors.ts';
import { checker } from '../base/validation.ts';
import type { Feature } from '../feature.ts';
import { ROUTE_OPERATIONS } from '../http/branch-route.ts';
import { OPERATIONS } from '../repository/interceptor.ts';
import { isObject, type JsonObject } from '../shared/json.ts';

const listOf = (required: string[], properties: JsonObject): JsonObject => ({
  type: 'array',
  items: { type: 'object', required, properties },
});

const FEATURE_SCHEMA: JsonObject = {
  type: 'object',
  properties: {
    // The prefix prevents a clash with the server's own collections, including those of later versions.
    collections: listOf(['name'], { name: { type: 'string', pattern: '^custom-[a-z0-9-]+$' } }),
    interceptors: listOf(['on', 'run'], { on: { type: 'array', items: { enum: OPERATIONS } } }),
    jobs: { type: 'object' },
    routes: listOf(['method', 'path', 'role', 'summary', 'handle'], {
      method: { enum: ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] },
      path: { type: 'string', pattern: '^(/(:\\w+|[\\w.~-]+))+$' },
      prefix: { type: 'string', pattern: '^[a-z][a-z0-9-]*$' },
      role: { enum: [...ROLES, 'anyone'] },
    }),
    parameters: {
      type: 'object',
      propertyNames: { enum: [...ROUTE_OPERATIONS] },
      additionalProperties: { type: 'object', additionalProperties: { type: 'object' } },
    },
    projectSettings: { type: 'object', additionalProperties: { type: 'object' } },
    retention: { type: 'object', propertyNames: { enum: ['needs', 'prune', 'forget'] } },
    checkDefinition: true,
  },
  additionalProperties: false,
};

/**
 * Validates the default export of a user's feature module. The module is loaded without type checking, so a misspelt
 * key or operation would otherwise be silently ignored.
 */
export function checkFeatureModule(exported: unknown, file: string): Feature {
  if (!isObject(exported)) throw new DragomanError('invalid', `${file} must have "export default defineFeature({…})"`);
  return checker<Feature>(file, FEATURE_SCHEMA)(exported);
}
