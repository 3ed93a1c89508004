/** Helpers for other features, imported as `dragoman-cms/features/relator`. */
export { withStoredReferences } from './on-read.ts';
export { type Reference, referencesOf, relatorNames, removeReferences } from './references.ts';
