/** The tag that `Intl` accepts for a locale as files spell it: `pt-BR` for `pt_BR`. Undefined if it is not a locale. */
export function intlLocale(locale: string): string | undefined {
  try {
    return Intl.getCanonicalLocales(locale.replaceAll('_', '-'))[0];
  } catch {
    return undefined;
  }
}

/**
 * The available locales that can serve a reader of `wanted`, best first: itself, its parents, and then other regions.
 * All have its language and script, so `zh-TW` gets `zh-Hant` and never `zh`.
 */
export function relatedLocales(wanted: string, available: readonly string[]): string[] {
  const tag = intlLocale(wanted);
  if (!tag) return available.filter((locale) => locale === wanted);
  const closeness = (locale: string): number => {
    const own = intlLocale(locale) ?? '';
    return `${tag}-`.startsWith(`${own}-`) ? own.length : 0;
  };
  const language = writtenLanguage(tag);
  return available.filter((locale) => writtenLanguage(locale) === language).sort((a, b) => closeness(b) - closeness(a));
}

/**
 * The available locale that best serves a list of preferences, or an `Accept-Language` header. The list is the
 * browser's by default. Undefined if none does.
 */
export function detectLocale(
  available: readonly string[],
  preferred: string | readonly string[] = browserLocales(),
): string | undefined {
  const wanted = typeof preferred === 'string' ? readAcceptLanguage(preferred) : preferred;
  return wanted.flatMap((locale) => relatedLocales(locale, available))[0];
}

/** Empty on a server. Node has a `navigator` too, but its language is the machine's and not the reader's. */
export function browserLocales(): readonly string[] {
  const { navigator } = globalThis as { navigator?: { languages?: readonly string[]; language: string } };
  if (!('document' in globalThis) || !navigator) return [];
  return navigator.languages?.length ? navigator.languages : [navigator.language];
}

/** A locale's name in its own language, such as "Español". */
export function localeName(locale: string): string {
  const tag = intlLocale(locale);
  const name = tag && new Intl.DisplayNames(tag, { type: 'language', fallback: 'none' }).of(tag.replace(/-\w-.*/, ''));
  return name ? name.charAt(0).toLocaleUpperCase(tag) + name.slice(1) : locale;
}

function writtenLanguage(locale: string): string {
  const { language, script } = new Intl.Locale(intlLocale(locale) ?? 'zxx').maximize();
  return `${language}-${script}`;
}

function readAcceptLanguage(header: string): string[] {
  return header
    .split(',')
    .map((item) => ({ locale: item.replace(/;.*/, '').trim(), weight: Number(/q=([\d.]+)/i.exec(item)?.[1] ?? 1) }))
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight)
    .map(({ locale }) => locale);
}
