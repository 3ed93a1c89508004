import { canonicalLocale } from '../base/locale.ts';
import type { JsonObject } from '../shared/json.ts';

export const LOCALE = { type: 'string', format: 'locale' };

/** An object with these properties and no other, so that a misspelt one is refused rather than ignored. */
export function closedObject(properties: Record<string, JsonObject>, required: string[] = []): JsonObject {
  return { type: 'object', properties, required, additionalProperties: false };
}

export function text(maxLength: number): JsonObject {
  return { type: 'string', maxLength };
}

export function optionalLocale(locale: string | undefined): string | undefined {
  return locale ? canonicalLocale(locale) : undefined;
}
