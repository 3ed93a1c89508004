const LANGUAGES = new Intl.DisplayNames('en', { type: 'language', languageDisplay: 'standard' });
const RIGHT_TO_LEFT = /^(Arab|Hebr|Thaa|Syrc|Nkoo|Adlm|Rohg|Mand|Samr)$/;

export function canonicalLocale(text: string): string | undefined {
  try {
    return Intl.getCanonicalLocales(text.trim().replaceAll('_', '-'))[0];
  } catch {
    return undefined;
  }
}

export function languageName(locale: string): string {
  const canonical = canonicalLocale(locale);
  return (canonical && LANGUAGES.of(canonical)) || locale;
}

/** The `lang` and `dir` attributes of an element. */
export type Language = { lang?: string; dir: 'ltr' | 'rtl' | 'auto' };

/** The attributes for an element whose text is in this locale. */
export function inLanguage(locale: string | undefined): Language {
  const lang = locale && canonicalLocale(locale);
  if (!lang) return { dir: 'auto' };
  return { lang, dir: RIGHT_TO_LEFT.test(new Intl.Locale(lang).maximize().script ?? '') ? 'rtl' : 'ltr' };
}
