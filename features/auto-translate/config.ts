import { type Branch, checkFilter, checkLimit, type Features, type Filter } from 'dragoman-cms/feature';
import { compilePaths, compilePattern } from 'dragoman-cms/translation';

export const AUTO_TRANSLATE = 'f:auto-translate';
export const MULTILINGUAL = 'f:multilingual';
export const TRANSLATION = 'f:translation';

/** The config of `f:auto-translate`. `definition.json` describes each key. */
export type AutoTranslateConfig = {
  service: string;
  services?: Record<string, string>;
  locales?: string[];
  excludePaths?: string[];
  includePaths?: string[];
  placeholders?: string[];
  textKeys?: string[];
  when?: Filter;
  keepEdits?: boolean;
  review?: boolean;
};

/** Identifies one translation of a master, whether or not it exists yet. `master` is the master's `_doc`. */
export type TranslationTarget = { master: string; edition: string; locale: string };

export function configOf(features: Features): AutoTranslateConfig | undefined {
  return features[AUTO_TRANSLATE] as AutoTranslateConfig | undefined;
}

/** Checks what the config's JSON Schema cannot: the limit on locales, and that its patterns and query are valid. */
export function checkConfig(config: Partial<AutoTranslateConfig>, { limits }: Branch): void {
  checkLimit(limits, 'locales', config.locales?.length ?? 0);
  compilePaths([...(config.excludePaths ?? []), ...(config.includePaths ?? [])]);
  for (const pattern of config.placeholders ?? []) compilePattern(pattern);
  if (config.when) checkFilter(config.when);
}
