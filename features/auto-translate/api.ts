/** Helpers for other features, imported as `dragoman-cms/features/auto-translate`. */
export { countTexts, migrateReaderCopy, migrateTranslation, type PropertyChange } from './migrate.ts';
export { type ReaderCopy, readerCopy } from './reconcile/reader-copies.ts';
