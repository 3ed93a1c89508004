import { isObject, type JsonObject } from '../../shared/json.ts';
import { ServiceError } from '../service-error.ts';
import type { ProviderType } from './provider.ts';

export function configSchema(properties: Record<string, JsonObject>, required: string[] = []): JsonObject {
  return { type: 'object', properties, required, additionalProperties: false };
}

export function textField(title: string, description: string): JsonObject {
  return { type: 'string', minLength: 1, title, description };
}

/** `writeOnly` marks a secret: it is stored encrypted and masked when read. */
export function secretField(title: string, description: string): JsonObject {
  return { ...textField(title, description), writeOnly: true };
}

/** The properties of a provider's config that are secrets. */
export function secretNames({ configSchema: { properties } }: ProviderType): string[] {
  const all = Object.entries(isObject(properties) ? properties : {});
  return all.filter(([, schema]) => isObject(schema) && schema.writeOnly === true).map(([name]) => name);
}

export function endpointField(description: string): JsonObject {
  return { ...textField('Endpoint', description), pattern: '^https?://[^/?#@ ]+(/[^?# ]*)?$' };
}

/** Validates an endpoint and removes its trailing slashes, so that a path can be appended. */
export function baseUrl(endpoint: string): string {
  if (!URL.canParse(endpoint)) throw new ServiceError('setup', 'The endpoint is not a valid URL');
  return endpoint.replace(/(?<!\/)\/+$/, '');
}

/**
 * Trims a pasted key and checks that it is printable ASCII. An empty key is refused, because an SDK would then fall
 * back on the machine's own credentials.
 */
export function cleanKey(name: string, value: string | undefined): string {
  const key = value?.trim() ?? '';
  if (/^[!-~]+$/.test(key)) return key;
  throw new ServiceError('credentials', `${name} ${key ? 'has characters that no key has' : 'is empty'}`);
}
