import { writtenLanguage } from '../../base/locale.ts';
import type { Pair } from './provider.ts';

/**
 * Maps `language-REGION`, `language-Script` or `language` to a service's code. An unlisted locale is sent as its bare
 * language.
 */
export type LanguageCodes = Record<string, string>;

/**
 * Regions that use a parent locale's code, such as `en-GB` for `en-AU`. Based on the parent locales of Unicode CLDR.
 */
const REGIONS_BY_PARENT: Record<string, string> = {
  'en-GB': 'AU IE IN NZ SG ZA 001 150',
  'es-419': 'AR BO CL CO CR CU DO EC GT HN MX NI PA PE PR PY SV US UY VE',
  'pt-PT': 'AO CH CV GQ GW LU MO MZ ST TL',
};

/** Maps a pair to the closest codes that a service has. Undefined when the service cannot write the target's script. */
export function mapPair(pair: Pair, codes: LanguageCodes): Pair | undefined {
  const from = codeOf(pair.from, codes) ?? languageOf(pair.from);
  const to = codeOf(pair.to, codes);
  const changesScript = writtenLanguage(pair.from) !== writtenLanguage(pair.to);
  return !to || (to === from && changesScript) ? undefined : { from, to };
}

/** `es` for `es-MX`, and for the three-letter `spa` too. */
export function languageOf(locale: string): string {
  return new Intl.Locale(locale).language;
}

/** A locale's English name for messages and prompts, such as `Mexican Spanish (es-MX)`. */
export function labelOf(locale: string): string {
  const name = new Intl.DisplayNames('en', { type: 'language', fallback: 'none' }).of(new Intl.Locale(locale).baseName);
  return name ? `${name} (${locale})` : locale;
}

function codeOf(tag: string, codes: LanguageCodes): string | undefined {
  const locale = new Intl.Locale(tag);
  const { language, region = 'ZZ' } = locale;
  const { script } = locale.maximize();
  if (script !== new Intl.Locale(language).maximize().script) return codes[`${language}-${script}`];
  const parents = Object.keys(REGIONS_BY_PARENT).filter(
    (parent) => parent.startsWith(`${language}-`) && REGIONS_BY_PARENT[parent]?.split(' ').includes(region),
  );
  return [`${language}-${region}`, ...parents, language].map((key) => codes[key]).find(Boolean) ?? language;
}
