/**
 * The two interfaces through which routes, jobs and features reach content: `Branch` to read it, and `Changes` to write
 * it. They are implemented by `OpenBranch` and `StagedChanges`.
 */
import type { Actor } from '../base/actor.ts';
import type { Limits } from '../base/limits.ts';
import type { JobRecord, JobRequest } from '../jobs/job.ts';
import type { JsonObject } from '../shared/json.ts';
import type { List, Page } from '../store/list.ts';
import type { Filter, Store } from '../store/store.ts';
import type { Transaction } from '../store/transaction.ts';
import type { Attachment, Attachments, FileDetails } from './attachments/attachment.ts';
import type { Dictionary } from './definitions/dictionary.ts';
import type { Association, ContentNode } from './node.ts';
import type { Project } from './projects.ts';

/** Passed to `Changes.as` for the engine's own writes, such as cascading deletes, which skip the caller's role check. */
export const ENGINE = 'engine';

/** Who makes a request, with its query parameters and headers. Header names are in lower case. */
export interface Caller {
  actor: Actor;
  params?: Readonly<Record<string, string | undefined>>;
  headers?: Readonly<Record<string, string | string[] | undefined>>;
  /** Headers to add to a successful HTTP reply. One with an empty value is left out. */
  replyHeaders?: Record<string, string>;
}

export type QueryOptions = {
  /** Full-text search: each row must contain all these words. Without a sort, the best matches come first. */
  search?: string;
  /** Further conditions on the stored record, such as `{ labels: 'some-label' }`. See `Changes.label`. */
  scopes?: Filter[];
  /** Restricts the query to these `_doc`s. A feature may return a stand-in for one, such as its translation. */
  among?: readonly string[];
  /** The last word of `search` also matches words that start with it. */
  matchesPrefix?: boolean;
  /** A locale by whose rules the page's `sort` orders text. Every match is read for this. */
  collation?: string;
  /** Refuses, as `too-large`, a filter, sort or skip that has to go through more than this many nodes one by one. */
  maxScanned?: number;
};

/** `published` is the published copies alone; `all` is everything that readers get. */
export type ReaderScope = 'published' | 'all';

/** With `changeset`, the write is refused as a conflict unless that is still the node's `_system.changeset`. */
export type Precondition = { changeset?: string };

/** One branch's content, as one caller sees it. Returned nodes are shared with a cache: copy one to change it. */
export interface Branch {
  /** `{repository}/{branch}` */
  readonly key: string;
  readonly projectId: string;
  readonly caller: Caller;
  readonly limits: Limits;
  /** Whether reads give drafts, as they do for translators and higher roles, or else what readers get. */
  readonly seesDrafts: boolean;
  /** For reading a feature's own collections. */
  readonly store: Pick<Store, 'get' | 'getMany' | 'query' | 'count' | 'blobs'>;

  /** The same branch and caller with these query parameters added, such as `{ locale: 'fr' }`. */
  askedWith(params: Caller['params']): Branch;
  /** The same branch and caller, seeing drafts or not whatever the caller's role. */
  withDrafts(seesDrafts: boolean): Branch;
  /** Whether some nodes may be hidden from this caller, or replaced by their published copies. See `Changes.withhold`. */
  hidesDrafts(): Promise<boolean>;
  /** A text that changes whenever a node does for readers; for the scope `published`, whenever a published copy does. */
  readerRevision(scope: ReaderScope): Promise<string>;
  project(): Promise<Project>;
  /** The branch's current definitions of types, features and associations. */
  dictionary(): Promise<Dictionary>;
  /** The job that `Changes.enqueue` made for this type and key, unless it has been pruned. */
  job(type: string, key: string): Promise<JobRecord | undefined>;
  /** Records work that is already done, for clients that expect a job to poll, and returns the job's id. */
  addFinishedJob(type: string, result: JsonObject): Promise<string>;

  /**
   * A node as it is stored, by `_doc` or QName. No interceptor runs; `read` runs them. For a withheld node, a caller who
   * sees no drafts gets its published copy or nothing.
   */
  find(id: string): Promise<ContentNode | undefined>;
  /** Like `find` for many `_doc`s, in a fixed number of reads. With `approved`, like `findApproved`. */
  findMany(ids: readonly string[], options?: { approved?: boolean }): Promise<Map<string, ContentNode>>;
  /** Like `find`, but throws `not-found` when there is no such node. */
  get(id: string): Promise<ContentNode>;
  /** The copy of a node that was kept when it was last approved, by `_doc`. */
  findApproved(id: string): Promise<ContentNode | undefined>;
  version(id: string, changeset: string): Promise<ContentNode>;
  /** A node's versions, newest first. They are kept after the node is deleted, unless retention prunes them. */
  versions(id: string, page: Page): Promise<List<ContentNode>>;
  /** Every stored node that matches, in order of `_doc`, starting after the `_doc` in `after`. No interceptor runs. */
  scan(query: Filter, options?: { after?: string }): AsyncGenerator<ContentNode>;

  /** A node as the API returns it. Its `read` interceptors run, and may substitute another, such as a translation. */
  read(id: string): Promise<ContentNode>;
  /** The attachments that the caller may see on the node that `read` returns. `openAttachment` gives their bytes. */
  attachments(id: string): Promise<Attachments>;
  /** One page of the nodes that match a MongoDB query. The `query` interceptors run. Associations are left out. */
  query(query: Filter, page: Page, options?: QueryOptions): Promise<List<ContentNode>>;
  /** Maps each `_doc` to the row that a query would return for it: the node or its stand-in. Others are left out. */
  readMany(ids: readonly string[]): Promise<Map<string, ContentNode>>;

  /**
   * Commits all the changes that `work` makes, or none. If another writer first changes a record that `work` read
   * through `changes`, `work` runs again (optimistic concurrency), so it must have no other side effects.
   */
  write<T>(work: (changes: Changes) => Promise<T>): Promise<T>;
  /** Stages all that `write` would commit, with whatever features add, and returns it uncommitted. */
  rehearse(work: (changes: Changes) => Promise<unknown>): Promise<Transaction>;
  /** The same branch and caller, read-only, with its nodes and records as they would be after a rehearsed commit. */
  asIfCommitted(staged: Transaction): Branch;
}

/** The writes of one commit, staged until it ends. An `id` is a `_doc` or a QName. Reads see the staged writes. */
export interface Changes {
  readonly branch: Branch;
  /** The commit's transaction, for reading and writing a feature's own collections. */
  readonly records: Transaction;
  /** The QName of the feature that makes these changes, if any. A feature's writes skip the caller's role check. */
  readonly by: string | undefined;
  /** Whether these writes undo a deletion from the trash. Nodes then come back as they were, and their associations follow. */
  readonly isUndo: boolean;

  /**
   * The same commit, with writes attributed to `feature`. Writes that trigger further writes may nest only so deep;
   * `isNested: false` restarts that count, for a chain that is known to end.
   */
  as(feature: string, options?: { isNested?: boolean }): Changes;
  /** The same commit, with `isUndo` set. */
  undoing(): Changes;
  dictionary(): Promise<Dictionary>;
  /** The node is shared: copy it before changing it. */
  find(id: string): Promise<ContentNode | undefined>;
  get(id: string): Promise<ContentNode>;
  /** The node as it was last approved. */
  findApproved(id: string): Promise<ContentNode | undefined>;
  /** The associations that have a node's `_doc` at one of these ends, by default at either. */
  associations(id: string, ends?: readonly ('source' | 'target')[]): Promise<Association[]>;

  /**
   * A body with an association type, a `source` and a `target` makes an association. With `beside`, the new `_doc`
   * sorts next to that one, so that a list with no sort has the two together.
   */
  create(body: JsonObject, options?: { beside?: string }): Promise<ContentNode>;
  /** Joins two nodes. The type is `a:linked` unless the body has a `_type`. */
  associate(source: string, target: string, body?: JsonObject): Promise<Association>;
  /** Replaces a node. A body that carries a stale `_system.changeset` is refused. */
  update(id: string, body: JsonObject, expected?: Precondition): Promise<ContentNode>;
  /** Saves the node unchanged as a new version, so that its `touch` interceptors run. */
  touch(id: string, expected?: Precondition): Promise<ContentNode>;
  /** Marks the node as approved, without a new version, and keeps a copy of it as it is. */
  approve(id: string, expected?: Precondition): Promise<ContentNode>;
  delete(id: string, expected?: Precondition): Promise<void>;
  /** Makes a version the newest again, with its attachments. A deleted node comes back under its old id. */
  restore(id: string, changeset: string, expected?: Precondition): Promise<ContentNode>;

  /** Stores a file's bytes, to be attached in this commit. A file that the commit does not attach is deleted. */
  storeFile(source: Uint8Array | AsyncIterable<Uint8Array>, details: FileDetails): Promise<Attachment>;
  /**
   * Updates a node to hold the attachment under `name`, or removes that attachment for `undefined`. An interceptor of
   * the node's own write calls `setAttachment` on its draft instead.
   */
  attach(id: string, name: string, attachment: Attachment | undefined, expected?: Precondition): Promise<ContentNode>;

  /** Replaces the properties and type of the node's approved copy, for changes that need no new approval. */
  amendApproved(id: string, content: JsonObject, type: string): Promise<void>;
  /**
   * Hides a node or an association from readers, by every route, or shows it again and drops its published copy. `id`
   * must be a `_doc`. While it is hidden it has the label `withheld`.
   */
  withhold(id: string, isWithheld: boolean): Promise<void>;
  /** The copy that readers get of a withheld node, by `_doc`. */
  findPublished(id: string): Promise<ContentNode | undefined>;
  /** Stores the copy that readers get of the withheld node with the same `_doc`. It keeps the labels of the last copy. */
  putPublished(copy: ContentNode): Promise<void>;
  deletePublished(id: string): Promise<void>;
  /** Changes `Branch.readerRevision`, for a feature whose own records change what readers get. Node writes need no call. */
  renewReaderRevision(): void;
  /**
   * Replaces those labels of a node (or of one of its copies) that start with `prefix`. Labels are indexed strings that
   * are stored beside the node for queries to filter on; setting them makes no version. `id` must be a `_doc`. For
   * example, `label(id, 'color:', ['red'])` leaves `color:red` as the only label that starts with `color:`.
   */
  label(
    id: string,
    prefix: string,
    labels: string[],
    options?: { approved?: boolean; published?: boolean },
  ): Promise<void>;
  /** Enqueues a feature's job to run on this branch, and returns its id. The job is stored by this same commit. */
  enqueue(job: Omit<JobRequest, 'payload'> & { payload?: JsonObject }): string;
  /** Runs the `announce` interceptors, to tell other features of an event on a node within this commit. */
  announce(node: ContentNode, event: string, detail: JsonObject): Promise<void>;
  /** Defers `step` until all other writes are staged. A later step with the same `key` replaces an earlier one. */
  beforeCommit(key: string, step: () => Promise<void>): void;
}
