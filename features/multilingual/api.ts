/** Helpers for other features, imported as `dragoman-cms/features/multilingual`. */
export { isUnderReview } from './family.ts';
export { updatePublishedFamily } from './labels.ts';
export { familyNodes, type LocaleChain, localeOf, localizeMany, queryInLocales, translationsOf } from './served.ts';
