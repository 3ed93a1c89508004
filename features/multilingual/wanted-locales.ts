import { type Caller, canonicalLocale, isLocale } from 'dragoman-cms/feature';

const MOST_PREFERENCES = 20;

/** The locales that a caller asks for, best first: `?locale=`, or else `Accept-Language`. None for `default`. */
export function wantedLocales({ params, headers }: Caller): string[] {
  if (params?.locale) return params.locale === 'default' ? [] : [canonicalLocale(params.locale)];
  return String(headers?.['accept-language'] ?? '')
    .split(',', MOST_PREFERENCES)
    .map((entry) => ({ tag: entry.split(';')[0]?.trim(), weight: Number(/;\s*q=(.*)/i.exec(entry)?.[1] ?? 1) }))
    .filter(({ tag, weight }) => isLocale(tag) && weight > 0)
    .sort((a, b) => b.weight - a.weight)
    .map(({ tag }) => canonicalLocale(tag));
}
