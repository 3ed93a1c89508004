/** Helpers for other features, imported as `dragoman-cms/features/publishable`. */
export { COPIES_CHANGED } from './copies.ts';
export { deriveCopy, findCopy, type TranslationCopy } from './derive.ts';
export { migratePublished } from './migrate.ts';
export {
  DRAFTS_SCOPE,
  isPublishable,
  isSameContent,
  PUBLISHED_SCOPE,
  type Publication,
  publicationOf,
} from './publication.ts';
export { publish, republish, unpublish } from './publish.ts';
