import { LRUCache } from 'lru-cache';

/** `Intl.Locale` is slow to build, and every localized read needs one. */
const known = new LRUCache<string, { locale: string; language: string }>({ max: 2000 });

/** The canonical tag and written language of a locale; `undefined` if the text is not one. */
export function parseLocale(text: string): { locale: string; language: string } | undefined {
  if (known.has(text)) return known.get(text);
  if (text.length > 35 || !/^[a-z]{2,3}([-_][a-z0-9]+)*$/i.test(text)) return undefined;
  try {
    const locale = new Intl.Locale(text.replaceAll('_', '-'));
    const { language, script = 'Zzzz' } = locale.maximize();
    known.set(text, { locale: locale.toString(), language: `${language}-${script}` });
    return known.get(text);
  } catch {
    return undefined;
  }
}

export function isLocale(text: unknown): text is string {
  return typeof text === 'string' && parseLocale(text) !== undefined;
}

/** Language and script, such as `zh-Hant` for `zh-TW`. Locales that share them can stand in for each other. */
export function writtenLanguage(locale: string): string {
  return parseLocale(locale)?.language ?? locale;
}
