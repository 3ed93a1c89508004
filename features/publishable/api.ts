/** Helpers for other features, imported as `dragoman-cms/features/publishable`. */
export { COPIES_CHANGED } from './copies.ts';
export { DRAFTS_SCOPE, isPublishable, PUBLISHED_SCOPE } from './publication.ts';
export { publish, unpublish } from './publish.ts';
