/** Helpers for other features, imported as `dragoman-cms/features/locale`. */
import { canonicalLocale, type Features } from 'dragoman-cms/feature';

/** The language that a node is written in, if it has one. Throws `invalid` if that is no locale. */
export function localeOf(features: Features): string | undefined {
  const locale = uncheckedLocaleOf(features);
  return locale ? canonicalLocale(locale) : undefined;
}

/** The locale as the config spells it, for a config that may not have been validated. */
export function uncheckedLocaleOf(features: Features): string | undefined {
  return features['f:locale']?.locale as string | undefined;
}
