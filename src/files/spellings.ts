/** How the paths of translation files spell a locale, which need not be as the config does. */
import { canonicalLocale } from '../base/locale.ts';
import type { Config } from './config.ts';
import { pathFor } from './locale-paths.ts';
import type { SourceMatch } from './sources.ts';

/** Gives the spelling of `locale` in the path of a source's translation, whether or not that file exists yet. */
export type SpellingFinder = (source: SourceMatch, locale: string) => Promise<string>;

/** The ways in which paths may spell a locale, those of the config first: `pt-BR`, `pt_BR`, `pt-br`. */
export function spellingsOf(locale: string, { spellings }: Config): string[] {
  const canonical = canonicalLocale(locale);
  const usual = [canonical, canonical.replaceAll('-', '_')].flatMap((it) => [it, it.toLowerCase()]);
  return [...new Set([...spellings.filter((it) => canonicalLocale(it) === canonical), ...usual])];
}

/**
 * An existing translation keeps its spelling. A new one gets the spelling that the other files of its config entry use,
 * or else the config's. A project may have both `i18n/zh-CN.toml` and `index.zh-cn.md`, and a second file beside either
 * would hide a person's translation. Every reader and writer of translation files must find their paths this way.
 */
export function spellingFinder(config: Config, sources: readonly SourceMatch[]): SpellingFinder {
  const usualSpellings = new Map<string, string>();
  const firstInUse = async (spellings: string[], among: readonly SourceMatch[]): Promise<string | undefined> => {
    for (const spelling of new Set(spellings))
      for (const { pattern } of among) if (await config.folder.identify(pathFor(pattern, spelling))) return spelling;
    return undefined;
  };
  return async (source, locale) => {
    const spellings = spellingsOf(locale, config);
    const key = `${source.entry.index} ${locale}`;
    let usual = usualSpellings.get(key);
    if (usual === undefined) {
      const siblings = sources.filter(({ entry }) => entry === source.entry);
      usual = (await firstInUse(spellings, siblings)) ?? locale;
      usualSpellings.set(key, usual);
    }
    return (await firstInUse([usual, ...spellings], [source])) ?? usual;
  };
}
