/** What a feature may use of the repository and the store. */

export { findAssociations } from '../repository/associations/find.ts';
export { type Attachment, attachmentOf, setAttachment } from '../repository/attachments/attachment.ts';
export { openAttachment } from '../repository/attachments/read.ts';
export type { Branch } from '../repository/branch.ts';
export type { Changes } from '../repository/changes.ts';
export { redefinesFeatures } from '../repository/definitions/definition.ts';
export type { Dictionary } from '../repository/definitions/dictionary.ts';
export type { SchemaView } from '../repository/definitions/schema-view.ts';
export type { AnnounceContext, Caller, QueryContext, ReadContext, WriteContext } from '../repository/interceptor.ts';
export {
  type Association,
  type ContentNode,
  contentOf,
  type Features,
  type NodeDraft,
  withContent,
} from '../repository/node.ts';
export { searchText } from '../repository/search/search-text.ts';
export { checkFilter, compileFilter } from '../store/filter.ts';
export { type List, listOf, scan } from '../store/list.ts';
export type { Collection, Filter } from '../store/store.ts';
