import { canonicalLocale, type JsonObject } from 'dragoman-cms/feature';

/** A project's `delivery` property. */
export type DeliverySettings = {
  public?: boolean;
  siteUrl?: string;
  maxAge?: number;
  maxScanned?: number;
  fallbacks?: Record<string, string[]>;
};

const LOCALE = { type: 'string', format: 'locale' };

export const SETTINGS_SCHEMA: JsonObject = {
  type: 'object',
  properties: {
    public: { type: 'boolean', description: 'Gives published nodes to callers with no token' },
    siteUrl: { type: 'string', format: 'url', pattern: '^https?://[^?#]+$', description: 'Where the paths are' },
    maxAge: { type: 'integer', minimum: 0, maximum: 31_536_000, description: 'Seconds for which caches keep a reply' },
    maxScanned: { type: 'integer', minimum: 0, description: "Nodes that a visitor's list may read without an index" },
    fallbacks: {
      type: 'object',
      description: 'For a locale, the locales to try before the master',
      propertyNames: LOCALE,
      additionalProperties: { type: 'array', maxItems: 5, items: LOCALE },
    },
  },
  additionalProperties: false,
};

/** A locale, followed by the fallbacks that the project gives it or else its language. */
export function chainOf({ fallbacks = {} }: DeliverySettings, locale: string): string[] {
  const named = new Map(Object.entries(fallbacks).map(([key, chain]) => [canonicalLocale(key), chain]));
  const chain = named.get(locale) ?? named.get(locale.split('-')[0] ?? '') ?? [];
  return [...new Set([locale, ...chain.map(canonicalLocale)])];
}
