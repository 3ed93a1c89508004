/** Fits the locales of an imported memory or glossary file to those of the project. */
import { canonicalLocale, isLocale, writtenLanguage } from '../base/locale.ts';
import type { GlossaryTerm } from '../shared/glossary.ts';
import type { GlossaryOptions } from '../translate/exchange/glossary-table.ts';

/**
 * Maps a file's locale to the project's, such as `en-US` to `en` or the reverse, because memory lookups need an exact
 * locale. It does so only when the project has a single locale of that language, and one tag is a prefix of the other.
 */
export function matchProjectLocale(locale: string, locales: string[]): string {
  const sameLanguage = locales.filter((it) => writtenLanguage(it) === writtenLanguage(locale));
  const [only] = sameLanguage;
  if (!only || sameLanguage.length > 1) return locale;
  return locale.startsWith(`${only}-`) || only.startsWith(`${locale}-`) ? only : locale;
}

/**
 * A project's locales are its targets, and often lack the masters' language. A file's `en-US` may then mean masters in
 * `en` as well, so this gives `en`. Without a region, or when the project has that language, it gives nothing.
 */
export function widerSourceLocale(locale: string, locales: string[]): string | undefined {
  const isUnknown = locales.length > 0 && !locales.some((it) => writtenLanguage(it) === writtenLanguage(locale));
  return isUnknown && isLocale(locale) ? withoutRegion(locale) : undefined;
}

/** `es` for `es-MX`, and `zh-Hant` for `zh-TW`. Nothing for a locale that has no region. */
function withoutRegion(locale: string): string | undefined {
  const { language, script, region } = new Intl.Locale(locale);
  if (!region) return undefined;
  const written = writtenLanguage(locale);
  return [`${language}-${script}`, language, written].find((it) => isLocale(it) && writtenLanguage(it) === written);
}

/**
 * Changes regional locales in the terms that would never apply, such as `es-ES` in a project of `es`, and returns a message
 * for each. A locale stays if the user gave it, or if the file has another of the same language.
 */
export function fitGlossaryLocales(all: GlossaryTerm[], project: string[], given: GlossaryOptions): string[] {
  const messages = new Set<string>();
  // Between variants of one language, as from `en` to `en-GB`, the regions are the point.
  const terms = all.filter(
    ({ sourceLocale = '', locale = '' }) => writtenLanguage(sourceLocale) !== writtenLanguage(locale),
  );
  for (const side of ['sourceLocale', 'locale'] as const) {
    const spellings = [...new Set(terms.map((term) => term[side]))].filter(isLocale);
    const locales = [...new Set(spellings.map(canonicalLocale))];
    const fitted = new Map<string | undefined, string>();
    for (const spelling of spellings) {
      const its = canonicalLocale(spelling);
      const isAlike = (other: string): boolean => writtenLanguage(other) === writtenLanguage(its);
      // Without its region, a locale serves all variants of its language.
      if (!new Intl.Locale(its).region || its === given[side] || project.includes(its)) continue;
      const ours = withoutRegion(its);
      // A master's locale need not be among the project's.
      const isUsed = project.some((it) => isAlike(it) && !new Intl.Locale(it).region);
      if (
        ours &&
        (isUsed || (side === 'sourceLocale' && !project.some(isAlike))) &&
        locales.filter(isAlike).length === 1
      ) {
        fitted.set(spelling, ours);
        messages.add(`${its} was taken for ${ours}`);
      } else if (project.some(isAlike)) messages.add(`The project has no locale ${its}, so its terms do not apply yet`);
    }
    for (const term of terms) term[side] = fitted.get(term[side]) ?? term[side];
  }
  return [...messages];
}
