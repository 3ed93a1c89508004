import { isLocale } from '../base/locale.ts';

/** Stands for the locale in a path pattern, as in `locales/[locale].json`. */
export const LOCALE_PLACEHOLDER = '[locale]';

const WILDCARD = /\*\*\/|\*\*|\*|\?|\{[^{}]*\}/g;
const EXPRESSIONS: Record<string, string> = { '**/': '(?:[^/]+/)*', '**': '.*', '*': '[^/]*?', '?': '[^/]' };
const ANDROID_FOLDER = /(?:^|\/)values-\[locale\][^/]*\/[^/]+\.xml$/;
const LOCALE = /b\+[a-z]{2,3}(?:\+\w{2,4})*|[a-z]{2,3}(?:[-_](?:r?[A-Za-z]{2}|[A-Za-z]{4}|\d{3})){0,2}/.source;
const languages = new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });

export function pathFor(pattern: string, locale: string): string {
  return pattern.replaceAll(LOCALE_PLACEHOLDER, spelledIn(pattern, locale));
}

/** A locale as the paths of a pattern spell it: as given, but `pt-rBR` or `b+zh+Hans` in Android's `values-` folders. */
export function spelledIn(pattern: string, locale: string): string {
  const [language, ...rest] = locale.split(/[-_]/);
  if (rest.length === 0 || !ANDROID_FOLDER.test(pattern)) return locale;
  const region = rest.join('-');
  return /^[a-z]{2}$/i.test(region) ? `${language}-r${region.toUpperCase()}` : ['b', language, ...rest].join('+');
}

/** Whether a part of a path names a real language. Most three-letter codes are left out: `doc` and `new` are some. */
export function isKnownLocale(text: string): boolean {
  const language = /^(?:[a-z]{2}|fil|yue|ast|kab|ckb)(?![a-z])/.exec(text)?.[0];
  const hasScript = /[-_][a-z]{4}(?![a-z])/i.test(text);
  if (hasScript && !/[-_](?:han[st]|latn|cyrl|arab|deva|guru)/i.test(text)) return false;
  return language !== undefined && isLocale(text) && languages.of(language) !== undefined;
}

export function wildcardsOf(pattern: string): string[] {
  return pattern.match(WILDCARD) ?? [];
}

/** Puts the `parts` of `matchPath` in place of a pattern's wildcards. */
export function withWildcards(pattern: string, parts: readonly string[]): string {
  let at = 0;
  return pattern.replace(WILDCARD, () => parts[at++] ?? '');
}

/**
 * Matches a path against a pattern, and returns what each wildcard stands for. `locale` is what the path has in place of
 * `[locale]`, and is absent if the path has that placeholder itself.
 */
export function matchPath(pattern: string, path: string): { parts: string[]; locale?: string } | undefined {
  const literal = (text: string): string => text.replace(/[^\w/]/g, '\\$&');
  let count = 0;
  const source = pattern.replace(new RegExp(`${WILDCARD.source}|\\[locale\\]|[^\\w/]`, 'g'), (token) => {
    if (token === LOCALE_PLACEHOLDER) return count++ === 0 ? `(?<locale>${LOCALE}|\\[locale\\])` : '\\k<locale>';
    const choices = /^\{.*\}$/.test(token) ? token.slice(1, -1).split(',').map(literal).join('|') : undefined;
    const expression = choices ?? EXPRESSIONS[token];
    return expression === undefined ? literal(token) : `(${expression})`;
  });
  const found = new RegExp(`^${source}$`).exec(path);
  if (!found) return undefined;
  const parts = found.slice(1);
  const spelled = found.groups?.locale;
  if (spelled === undefined) return { parts };
  parts.splice(wildcardsOf(pattern.slice(0, pattern.indexOf(LOCALE_PLACEHOLDER))).length, 1);
  if (spelled === LOCALE_PLACEHOLDER) return { parts };
  const locale = spelled.replace(/^b\+/, '').replace(/\+|-r(?=[A-Z]{2})/g, '-');
  return isLocale(locale) ? { parts, locale } : undefined;
}
