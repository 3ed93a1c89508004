import { canonicalLocale, isLocale } from '../../base/locale.ts';

const LETTERS = [...'abcdefghijklmnopqrstuvwxyz'];

/** Two-letter language and region codes by their English names, in lower case. Built on first use. */
let codes: Record<'language' | 'region', Map<string, string>> | undefined;
let languageNames: Intl.DisplayNames | undefined;

/**
 * The locale that a column's heading names: `es`, `pt_BR`, `Spanish`, `Spanish (Mexico)`, `English (US)` or
 * `German [de-CH]`. Undefined for any other heading.
 */
export function localeOfHeading(heading: string): string | undefined {
  const text = heading.trim();
  languageNames ??= new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });
  if (isLocale(text) && languageNames.of(text.replace(/[-_].*/, ''))) return text;
  const [, name = '', detail] = /^([\p{L} ]{1,40}?)\s?(?:[([]([^()[\]]+)[)\]])?$/u.exec(text.toLowerCase()) ?? [];
  codes ??= { language: codesByName('language'), region: codesByName('region') };
  const language = codes.language.get(name);
  if (!language || !detail) return language;
  if (detail.split(/[-_]/)[0] === language && isLocale(detail)) return canonicalLocale(detail);
  const script = detail === 'simplified' ? 'Hans' : detail === 'traditional' ? 'Hant' : undefined;
  const subtag = script ?? codes.region.get(detail) ?? /^[a-z]{2}$/.exec(detail)?.[0];
  return subtag && canonicalLocale(`${language}-${subtag}`);
}

function codesByName(type: 'language' | 'region'): Map<string, string> {
  const names = new Intl.DisplayNames('en', { type, fallback: 'none' });
  const all = LETTERS.flatMap((first) => LETTERS.map((second) => first + second));
  return new Map(
    all.flatMap((code) => {
      const name = names.of(type === 'region' ? code.toUpperCase() : code);
      // Retired codes, such as `iw` for Hebrew, have the name of the code that replaced them.
      return name ? [[name.toLowerCase(), type === 'region' ? code : canonicalLocale(code)] as const] : [];
    }),
  );
}
