import type { JsonObject } from '../../base/json.ts';
import { ServiceError } from '../service-error.ts';

export function configSchema(properties: Record<string, JsonObject>, required: string[] = []): JsonObject {
  return { type: 'object', properties, required, additionalProperties: false };
}

export function textField(title: string, description: string): JsonObject {
  return { type: 'string', minLength: 1, title, description };
}

export function secretField(title: string, description: string): JsonObject {
  return { ...textField(title, description), writeOnly: true };
}

export function endpointField(description: string): JsonObject {
  return { ...textField('Endpoint', description), pattern: '^https?://[^/?#@ ]+(/[^?# ]*)?$' };
}

/** Without the slashes at its end, so that a path can follow. */
export function baseUrl(endpoint: string): string {
  if (!URL.canParse(endpoint)) throw new ServiceError('setup', 'The endpoint is not a valid URL');
  return endpoint.replace(/(?<!\/)\/+$/, '');
}

/**
 * A key without the white space that pasting adds. An empty one is refused, because SDKs take that as leave to use
 * whatever credentials the machine has.
 */
export function cleanKey(name: string, value: string | undefined): string {
  const key = value?.trim() ?? '';
  if (/^[!-~]+$/.test(key)) return key;
  throw new ServiceError('credentials', `${name} ${key ? 'has characters that no key has' : 'is empty'}`);
}
