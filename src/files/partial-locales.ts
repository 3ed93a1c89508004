import { canonicalLocale, writtenLanguage } from '../base/locale.ts';
import type { Config } from './config.ts';
import { hasFallback } from './formats/index.ts';
import type { LockEntry } from './lock.ts';
import type { TargetFile } from './targets.ts';

/** The share of messages from which a regional locale is taken to be a whole translation with gaps. */
const COMPLETE = { sourceLanguage: 0.9, other: 0.5 };

/**
 * Marks the targets of partial locales, which hold only what differs from the locale that they fall back on: `en_GB`
 * from `en`, or `es-MX` from `es`. Without `partialLocales` in the config, a regional locale is taken for one if people
 * have written only a part of its messages and no service any. Returns a warning for each such guess.
 */
export function markPartialLocales(
  config: Config,
  targets: readonly TargetFile[],
  entries: readonly LockEntry[],
): string[] {
  const listed = config.partialLocales?.map(canonicalLocale);
  if (listed) {
    for (const target of targets) target.isPartial = listed.includes(target.to);
    return [];
  }
  const served = new Set(entries.filter(({ author }) => /machine|pseudo/.test(author)).map(({ locale }) => locale));
  return config.locales.flatMap((locale) => {
    const to = canonicalLocale(locale);
    const fallback = fallbackOf(to, config);
    const own = targets.filter((it) => it.to === to && hasFallback(it.source.kind));
    if (!fallback || served.has(to) || !own.some(({ file }) => file?.text.trim())) return [];
    const values = own.flatMap(({ units, document }) =>
      units.filter(({ isCopied }) => !isCopied).map(({ key }) => document.existing.get(key)),
    );
    const count = values.filter(Boolean).length;
    // A file with nothing in it is how people start a translation, unless the source is in that language already.
    const isEmpty = own.every(({ document }) => ![...document.existing.values()].some(Boolean));
    if (isEmpty && fallback !== config.sourceLocale) return [];
    if (count >= values.length * COMPLETE[fallback === config.sourceLocale ? 'sourceLanguage' : 'other']) return [];
    for (const target of own) target.isPartial = true;
    return `${locale} has ${count} of ${values.length} messages, so it is taken to fall back on ${fallback} and is not filled in; "partialLocales" in ${config.name} settles this`;
  });
}

/** The locale of the config that a regional one falls back on: the source if in the same language, or else its parent. */
function fallbackOf(locale: string, { sourceLocale, locales }: Config): string | undefined {
  if (!new Intl.Locale(locale).region) return undefined;
  const parents = locales.filter((it) => !new Intl.Locale(canonicalLocale(it)).region);
  return [sourceLocale, ...parents].find((it) => writtenLanguage(canonicalLocale(it)) === writtenLanguage(locale));
}
