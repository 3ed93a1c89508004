/** How routes, jobs and interceptors read and write content. `OpenBranch` and `StagedChanges` carry it out. */
import type { Actor } from '../base/actor.ts';
import type { JsonObject } from '../base/json.ts';
import type { Limits } from '../base/limits.ts';
import type { JobRecord, JobRequest } from '../jobs/job.ts';
import type { List, Page } from '../store/list.ts';
import type { Filter, Store } from '../store/store.ts';
import type { Transaction } from '../store/transaction.ts';
import type { Attachment, Attachments, FileDetails } from './attachments/attachment.ts';
import type { Dictionary } from './definitions/dictionary.ts';
import type { Association, ContentNode } from './node.ts';
import type { Project } from './projects.ts';

/** Who asks, and the query parameters and headers (in lower case) that they asked with. */
export interface Caller {
  actor: Actor;
  params?: Readonly<Record<string, string | undefined>>;
  headers?: Readonly<Record<string, string | string[] | undefined>>;
}

export type QueryOptions = {
  /** Words that each row must have. Without a sort, the best matches come first. */
  search?: string;
  /** Conditions on `labels`. */
  scopes?: Filter[];
  /** Keeps the query to these `_doc`s. A row may be a node that answers for one of them, such as its translation. */
  among?: readonly string[];
};

/** With `changeset`, the write is refused unless the node is still at that changeset. */
export type Expected = { changeset?: string };

/** One branch's content, as one caller sees it. The nodes that it gives are shared: copy one before changing it. */
export interface Branch {
  /** `{repository}/{branch}` */
  readonly key: string;
  readonly projectId: string;
  readonly caller: Caller;
  readonly limits: Limits;
  /** For reading a feature's own collections. */
  readonly store: Pick<Store, 'get' | 'getMany' | 'query' | 'count' | 'blobs'>;

  /** The same branch for the same caller, as if they had given these query parameters too. */
  askedWith(params: Caller['params']): Branch;
  project(): Promise<Project>;
  dictionary(): Promise<Dictionary>;
  /** The job that `Changes.enqueue` made for this type and key, unless it has been pruned. */
  job(type: string, key: string): Promise<JobRecord | undefined>;

  /** A node as it is stored, by `_doc` or QName. No interceptor runs. */
  find(id: string): Promise<ContentNode | undefined>;
  get(id: string): Promise<ContentNode>;
  findApproved(id: string): Promise<ContentNode | undefined>;
  version(id: string, changeset: string): Promise<ContentNode>;
  /** A node's versions, newest first. They outlive it. */
  versions(id: string, page: Page): Promise<List<ContentNode>>;
  /** Every stored node that matches, in order of `_doc`, from the one `after` on. No interceptor runs. */
  scan(query: Filter, options?: { after?: string }): AsyncGenerator<ContentNode>;

  /** A node as its features answer for it. */
  read(id: string): Promise<ContentNode>;
  /** The attachments of a node as it is read, which `openAttachment` gives the bytes of. */
  attachments(id: string): Promise<Attachments>;
  /** One page of the nodes that match a MongoDB query, as features answer for it. Associations are no rows. */
  query(query: Filter, page: Page, options?: QueryOptions): Promise<List<ContentNode>>;
  /** The row that a query would give for each of these `_doc`s, if any. */
  readMany(ids: readonly string[]): Promise<Map<string, ContentNode>>;

  /** Commits all that `work` does, or nothing. It runs again if another writer comes first. */
  write<T>(work: (changes: Changes) => Promise<T>): Promise<T>;
}

/** The writes of one commit. Nodes are addressed by `_doc` or QName, and read as these changes have left them. */
export interface Changes {
  readonly branch: Branch;
  /** For a feature's own collections. */
  readonly records: Transaction;
  /** The feature in whose name these changes are made. Its writes are not held to the caller's role. */
  readonly by: string | undefined;

  /** The same commit, written in a feature's name. */
  as(feature: string, options?: { isNested?: boolean }): Changes;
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
  update(id: string, body: JsonObject, expected?: Expected): Promise<ContentNode>;
  touch(id: string, expected?: Expected): Promise<ContentNode>;
  /** Marks the node as approved, without a new version, and keeps a copy of it as it is. */
  approve(id: string, expected?: Expected): Promise<ContentNode>;
  delete(id: string, expected?: Expected): Promise<void>;
  /** Makes a version the newest again, with its attachments. A deleted node comes back under its old id. */
  restore(id: string, changeset: string, expected?: Expected): Promise<ContentNode>;

  /** Stores bytes, to be attached in this commit. If they are not, they are removed again. */
  storeFile(source: Uint8Array | AsyncIterable<Uint8Array>, details: FileDetails): Promise<Attachment>;
  /** Updates a node with an attachment, or without it for `undefined`. Its own interceptors use `setAttachment`. */
  attach(id: string, name: string, attachment: Attachment | undefined, expected?: Expected): Promise<ContentNode>;

  /** Gives the approved copy other properties or another type, for changes that need no new approval. */
  amendApproved(id: string, content: JsonObject, type: string): Promise<void>;
  /** Replaces the labels that start with `prefix`, on a node or its approved copy. The node itself does not change. */
  label(id: string, prefix: string, labels: string[], options?: { approved?: boolean }): Promise<void>;
  /** Enqueues a feature's job, to run on this branch. Returns its id. */
  enqueue(job: Omit<JobRequest, 'payload'> & { payload?: JsonObject }): string;
  /** Tells the other features of something that has happened to a node. */
  announce(node: ContentNode, event: string, detail: JsonObject): Promise<void>;
  /** Leaves a step until all other writes of the commit are staged. Of those with one key, only the last runs. */
  beforeCommit(key: string, step: () => Promise<void>): void;
}
