/** Helpers for other features, imported as `dragoman-cms/features/multilingual`. */
export { localeOf } from 'dragoman-cms/features/locale';
export { editionOf, isUnderReview } from './family.ts';
export { updatePublishedFamily } from './labels.ts';
export { familyNodes, type LocaleChain, localizeMany, queryInLocales, translationsOf } from './served.ts';
