/** The API for features, built in or not. Published as `dragoman-cms/feature`, so every name must keep working. */
export { ANONYMOUS, hasRole } from './base/actor.ts';
export { backoffMs, retryAfterTime } from './base/backoff.ts';
export { DragomanError, hasCode, type Problem } from './base/errors.ts';
export { idOf as stableId, newId } from './base/ids.ts';
export { checkLimit } from './base/limits.ts';
export { canonicalLocale, isLocale } from './base/locale.ts';
export { yieldToRequests } from './base/scheduler.ts';
export { checkChangeset, nextSystemFields, type SystemFields } from './base/system.ts';
export { canonicalJson, checker, refuseProblems } from './base/validation.ts';
export {
  defineFeature,
  defineInterceptor,
  type Feature,
  type FeatureJob,
  type FeatureRequest,
  type FeatureRoute,
} from './feature/define.ts';
export * from './feature/deprecated.ts';
export { type Picture, withImage } from './feature/images.ts';
export { slugWords } from './feature/slug.ts';
export { attachmentReply } from './http/attachment-reply.ts';
export { Reply } from './http/route.ts';
export { listSchema, PAGE_QUERY } from './http/schemas.ts';
export { download, readUpload } from './http/transfer.ts';
export type { JobResult } from './jobs/job.ts';
export { mergeOutcomes } from './jobs/outcomes.ts';
export { findAssociations } from './repository/associations/find.ts';
export { type Attachment, attachmentOf, setAttachment } from './repository/attachments/attachment.ts';
export { openAttachment } from './repository/attachments/read.ts';
export type { Branch, Caller, Changes } from './repository/branch.ts';
export { type Definition, redefinesFeatures } from './repository/definitions/definition.ts';
export type { Dictionary } from './repository/definitions/dictionary.ts';
export type { SchemaView } from './repository/definitions/schema-view.ts';
export type { WriteContext } from './repository/interceptor.ts';
export { type ContentNode, contentOf, type Features, type NodeDraft, withContent } from './repository/node.ts';
export { projection as compileProjection } from './repository/query/projection.ts';
export { searchText } from './repository/search/search-text.ts';
export { formatPath, isObject, type JsonObject, type JsonValue, type Path, valueAt } from './shared/json.ts';
export { nameKeysOf } from './shared/node-name.ts';
export type { AuditRecord } from './shared/replies/content.ts';
export type { PublicationStatus, ReleasePlan, ReleaseRow } from './shared/replies/publishing.ts';
export { checkFilter, compileFilter } from './store/filter.ts';
export { type List, listOf, listRecords, scan as scanRecords } from './store/list.ts';
export type { Collection, Filter } from './store/store.ts';
