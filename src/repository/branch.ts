import { DragomanError } from '../base/errors.ts';
import type { Limits } from '../base/limits.ts';
import type { JobRecord } from '../jobs/job.ts';
import { type List, listRecords, type Page, scan } from '../store/list.ts';
import type { Filter, Store } from '../store/store.ts';
import { type Transaction, transact } from '../store/transaction.ts';
import { candidatesFor, keptTo } from './among.ts';
import type { Attachments } from './attachments/attachment.ts';
import { visibleAttachments } from './attachments/read.ts';
import { Uploads } from './attachments/uploads.ts';
import { Changes } from './changes.ts';
import { Commit } from './commit.ts';
import type { Dictionary } from './definitions/dictionary.ts';
import type { Engine } from './engine.ts';
import { type Caller, intercept, type ReadContext } from './interceptor.ts';
import { findNode, noSuchNode, type RecordReader } from './lookup.ts';
import type { ContentNode } from './node.ts';
import { type Project, readProject } from './projects.ts';
import { nodeConditions, nodePage } from './query/conditions.ts';
import { type QueryOptions, runQuery } from './query/run-query.ts';
import { approvedId, NODES, recordId, VERSIONS, versionId } from './records.ts';

export type BranchOptions = {
  key: string;
  projectId: string;
  caller: Caller;
  /** The feature in whose name writes are made. */
  feature?: string;
  /** Runs last in each transaction, so that what it reads has little time to change, and can refuse it. */
  guard?: (transaction: Transaction) => Promise<void>;
};

/** Keeps a query to these `_doc`s. A row may be a node that answers for one of them, such as its translation. */
type Among = { among?: readonly string[] };

/** One branch's content, as one caller sees it. The nodes that it gives are shared: copy one before changing it. */
export class Branch {
  /** `{repository}/{branch}` */
  readonly key: string;
  readonly projectId: string;
  readonly caller: Caller;
  /** The ids of the jobs that this caller's writes have enqueued. */
  readonly enqueued: Set<string>;
  readonly #engine: Engine;
  readonly #options: BranchOptions;
  readonly #reader: RecordReader = { get: async (collection, id) => (await this.store.get(collection, id))?.data };

  constructor(engine: Engine, options: BranchOptions, enqueued = new Set<string>()) {
    this.enqueued = enqueued;
    this.#engine = engine;
    this.#options = options;
    this.key = options.key;
    this.projectId = options.projectId;
    this.caller = options.caller;
  }

  /** For reading a feature's own collections. */
  get store(): Pick<Store, 'get' | 'getMany' | 'query' | 'count' | 'blobs'> {
    return this.#engine.store;
  }

  get limits(): Limits {
    return this.#engine.limits;
  }

  /** The same branch for the same caller, as if they had given these query parameters too. */
  askedWith(params: Caller['params']): Branch {
    const caller = { ...this.caller, params: { ...this.caller.params, ...params } };
    return new Branch(this.#engine, { ...this.#options, caller }, this.enqueued);
  }

  project(): Promise<Project> {
    return readProject(this.#engine.store, this.projectId);
  }

  dictionary(): Promise<Dictionary> {
    return this.#engine.dictionaries.of(this.key);
  }

  /** A node as it is stored, by `_doc` or QName. No interceptor runs. */
  async find(id: string): Promise<ContentNode | undefined> {
    return findNode(this.#reader, this.key, id);
  }

  async get(id: string): Promise<ContentNode> {
    return (await this.find(id)) ?? noSuchNode(id);
  }

  async findApproved(id: string): Promise<ContentNode | undefined> {
    return (await this.#reader.get(NODES, approvedId(this.key, id)))?.node;
  }

  async version(id: string, changeset: string): Promise<ContentNode> {
    const version = await this.#reader.get(VERSIONS, versionId(this.key, id, changeset));
    if (version) return version.node;
    throw new DragomanError('not-found', `Node ${id} has no version "${changeset}"`);
  }

  /** A node's versions, newest first. They outlive it. */
  versions(id: string, page: Page): Promise<List<ContentNode>> {
    const query = { sort: { number: -1 as const }, ...nodePage(page), filter: { of: recordId(this.key, id) } };
    return listRecords(this.store, VERSIONS, query, ({ node }) => node);
  }

  /** A node as its features answer for it. */
  async read(id: string): Promise<ContentNode> {
    const node = await this.get(id);
    const dictionary = await this.dictionary();
    const features = dictionary.featuresOf(node);
    const context: ReadContext = { operation: 'read', node, features, dictionary, caller: this.caller, branch: this };
    await intercept(this.#engine.interceptors, context, async () => {});
    return context.node;
  }

  /** The attachments of a node as it is read, which `openAttachment` gives the bytes of. */
  async attachments(id: string): Promise<Attachments> {
    return visibleAttachments(this.#engine, this, await this.read(id));
  }

  /** One page of the nodes that match a MongoDB query, as features answer for it. Associations are no rows. */
  async query(query: Filter, page: Page, { among, ...options }: QueryOptions & Among = {}): Promise<List<ContentNode>> {
    if (among)
      options.scopes = [...(options.scopes ?? []), keptTo(this, await candidatesFor(this.#engine, this, among))];
    return runQuery(this.#engine, this, { ...options, query, page });
  }

  /** The row that a query would give for each of these `_doc`s, if any. */
  async readMany(ids: readonly string[]): Promise<Map<string, ContentNode>> {
    if (ids.length === 0) return new Map();
    const candidates = await candidatesFor(this.#engine, this, ids);
    const { rows } = await this.query(
      {},
      { skip: 0, limit: candidates.size + 1 },
      { scopes: [keptTo(this, candidates)] },
    );
    return new Map(rows.map((row) => [candidates.get(row._doc) ?? row._doc, row]));
  }

  /** Every stored node that matches, in order of `_doc`, from the one `after` on. No interceptor runs. */
  async *scan(query: Filter, { after = '' } = {}): AsyncGenerator<ContentNode> {
    const filter = { branch: this.key, kind: 'node', $and: nodeConditions(this.key, query) };
    for await (const { data } of scan(this.store, NODES, filter, recordId(this.key, after))) yield data.node;
  }

  /** The job that `Changes.enqueue` made for this type and key, unless it has been pruned. */
  job(type: string, key: string): Promise<JobRecord | undefined> {
    return this.#engine.jobs.find(type, recordId(this.key, key));
  }

  /** Commits all that `work` does, or nothing. It runs again if another writer comes first. */
  write<T>(work: (changes: Changes) => Promise<T>): Promise<T> {
    const { feature, guard } = this.#options;
    const engine = this.#engine;
    const uploads = new Uploads(engine.store, engine.limits);
    return transact(engine.store, async (records) => {
      const commit = new Commit(engine, records, uploads);
      const result = await work(new Changes(commit, this, feature ? [feature] : []));
      await commit.finish();
      await guard?.(records);
      return result;
    }).finally(() => uploads.removeUnused());
  }
}
