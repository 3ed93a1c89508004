import { hasRole } from '../base/actor.ts';
import { DragomanError } from '../base/errors.ts';
import type { Limits } from '../base/limits.ts';
import { withRequestPriority, yieldToRequests } from '../base/scheduler.ts';
import type { JobRecord, RunningJob } from '../jobs/job.ts';
import type { JsonObject } from '../shared/json.ts';
import { type List, type Page, scan } from '../store/list.ts';
import { stagedStore } from '../store/staged-store.ts';
import type { Collection, Filter } from '../store/store.ts';
import { type RecordReader, readerOf, type Transaction, transact } from '../store/transaction.ts';
import { NewAssociations } from './associations/find.ts';
import type { Attachments } from './attachments/attachment.ts';
import { visibleAttachments } from './attachments/read.ts';
import { Uploads } from './attachments/uploads.ts';
import type { Branch, Caller, Changes, QueryOptions, ReaderScope } from './branch.ts';
import type { Dictionary } from './definitions/dictionary.ts';
import type { CommitState, Engine } from './engine.ts';
import { intercept, type ReadContext } from './interceptor.ts';
import { type ContentNode, noSuchNode, UNSAVED_ROOT } from './node.ts';
import { type Project, readProject } from './projects.ts';
import { nodeConditions, onlyNodes } from './query/conditions.ts';
import { candidatesFor, runQuery } from './query/run-query.ts';
import {
  associationsForReaders,
  findForReaders,
  NOT_WITHHELD,
  readRevision,
  renewMarksFor,
  WITHHOLDING,
} from './reader-copies.ts';
import { approvedId, findNode, NODES, recordId } from './records.ts';
import { StagedChanges } from './staged-changes.ts';
import { findVersion, listVersions } from './versions.ts';

export type BranchOptions = {
  /** `{repository}/{branch}` */
  key: string;
  projectId: string;
  caller: Caller;
  /** The QName of the feature to which writes are attributed. See `Changes.by`. */
  feature?: string;
  /** By default, whether the caller is at least a translator. */
  seesDrafts?: boolean;
  /**
   * Set when a background job uses the branch. Its `fence` runs last in each transaction, and refuses the commit if the
   * job has lost its lease.
   */
  job?: Pick<RunningJob, 'background' | 'fence'>;
};

const ABANDON = new Error('A rehearsal is never committed');

/** Implements `Branch`, where the methods are documented. A save starts in `write`. */
export class OpenBranch implements Branch {
  readonly key: string;
  readonly projectId: string;
  readonly caller: Caller;
  readonly seesDrafts: boolean;
  /** The ids of the jobs that this branch's committed writes have enqueued. `?wait=true` waits for them. */
  readonly enqueued: Set<string>;
  readonly #engine: Engine;
  readonly #options: BranchOptions;
  readonly #reader: RecordReader;

  constructor(engine: Engine, options: BranchOptions, enqueued = new Set<string>()) {
    this.enqueued = enqueued;
    this.#engine = engine;
    this.#reader = readerOf(engine.store);
    this.#options = options;
    this.key = options.key;
    this.projectId = options.projectId;
    this.caller = options.caller;
    this.seesDrafts = options.seesDrafts ?? hasRole(options.caller.actor, 'translator');
  }

  get store(): Branch['store'] {
    return this.#engine.store;
  }

  get limits(): Limits {
    return this.#engine.limits;
  }

  askedWith(params: Caller['params']): Branch {
    const caller = { ...this.caller, params: { ...this.caller.params, ...params } };
    return new OpenBranch(this.#engine, { ...this.#options, caller }, this.enqueued);
  }

  withDrafts(seesDrafts: boolean): Branch {
    return new OpenBranch(this.#engine, { ...this.#options, seesDrafts }, this.enqueued);
  }

  async hidesDrafts(): Promise<boolean> {
    return !this.seesDrafts && (await this.store.get(WITHHOLDING, this.key)) !== undefined;
  }

  readerRevision(scope: ReaderScope): Promise<string> {
    return readRevision(this.store, this.key, scope);
  }

  project(): Promise<Project> {
    return readProject(this.#engine.store, this.projectId);
  }

  dictionary(): Promise<Dictionary> {
    return this.#engine.dictionaries.of(this.key);
  }

  async find(id: string): Promise<ContentNode | undefined> {
    const node = await findNode(this.#reader, this.key, id);
    // Asked after the read, so that the branch's first draft cannot slip in between the two.
    if (!node || node === UNSAVED_ROOT || !(await this.hidesDrafts())) return node;
    if (!node._is_association) return (await findForReaders(this, [node._doc]))[0];
    const record = await this.#reader.get(NODES, recordId(this.key, node._doc));
    return (await associationsForReaders(this, record ? [record] : []))[0]?.node;
  }

  async findMany(ids: readonly string[], { approved = false } = {}): Promise<Map<string, ContentNode>> {
    if (ids.length === 0) return new Map();
    const stored = async (): Promise<ContentNode[]> => {
      const keys = ids.map((id) => (approved ? approvedId : recordId)(this.key, id));
      return (await this.store.getMany(NODES, keys)).flatMap((record) => record?.data.node ?? []);
    };
    const nodes = approved || this.seesDrafts ? await stored() : await findForReaders(this, ids);
    return new Map(nodes.map((node) => [node._doc, node]));
  }

  async get(id: string): Promise<ContentNode> {
    return (await this.find(id)) ?? noSuchNode(id);
  }

  async findApproved(id: string): Promise<ContentNode | undefined> {
    return (await this.#reader.get(NODES, approvedId(this.key, id)))?.node;
  }

  async version(id: string, changeset: string): Promise<ContentNode> {
    const version = await findVersion(this, id, changeset);
    if (version) return version;
    throw new DragomanError('not-found', `Node ${id} has no version "${changeset}"`);
  }

  versions(id: string, page: Page): Promise<List<ContentNode>> {
    return listVersions(this, id, page);
  }

  async read(id: string): Promise<ContentNode> {
    const { caller } = this;
    const collections = this.#engine.interceptors.flatMap((interceptor) => interceptor.preload?.(caller) ?? []);
    const [node, dictionary, ...preloaded] = await Promise.all([
      this.get(id),
      this.dictionary(),
      ...collections.map((collection) => this.#reader.get(collection, recordId(this.key, id))),
    ]);
    const recordIn = async <T>(collection: Collection<T>): Promise<T | undefined> =>
      context.node._doc === id && collections.includes(collection)
        ? (preloaded[collections.indexOf(collection)] as T | undefined)
        : this.#reader.get(collection, recordId(this.key, context.node._doc));
    const features = dictionary.featuresOf(node);
    const context: ReadContext = { operation: 'read', node, features, dictionary, caller, branch: this, recordIn };
    await intercept(this.#engine.interceptors, context, async () => {});
    return context.node;
  }

  async attachments(id: string): Promise<Attachments> {
    return visibleAttachments(this.#engine, this, await this.read(id));
  }

  query(query: Filter, page: Page, options?: QueryOptions): Promise<List<ContentNode>> {
    return runQuery(this.#engine, this, { ...options, query, page });
  }

  async readMany(ids: readonly string[]): Promise<Map<string, ContentNode>> {
    if (ids.length === 0) return new Map();
    const candidates = await candidatesFor(this.#engine, this, ids);
    const scopes = [onlyNodes(this.key, candidates.keys())];
    const { rows } = await this.query({}, { skip: 0, limit: candidates.size + 1 }, { scopes });
    return new Map(rows.map((row) => [candidates.get(row._doc) ?? row._doc, row]));
  }

  async *scan(query: Filter, { after = '' } = {}): AsyncGenerator<ContentNode> {
    const kinds = this.seesDrafts ? { kind: 'node' } : { kind: { $in: ['node', 'published'] }, ...NOT_WITHHELD };
    const filter = { branch: this.key, ...kinds, $and: nodeConditions(this.key, query) };
    for await (const { data } of scan(this.store, NODES, filter, recordId(this.key, after))) yield data.node;
  }

  job(type: string, key: string): Promise<JobRecord | undefined> {
    return this.#engine.jobs.find(type, recordId(this.key, key));
  }

  addFinishedJob(type: string, result: JsonObject): Promise<string> {
    return this.#engine.jobs.addFinished(type, result, this.key);
  }

  write<T>(work: (changes: Changes) => Promise<T>): Promise<T> {
    return this.#transact(work, async (records) => this.#options.job?.fence(records));
  }

  async rehearse(work: (changes: Changes) => Promise<unknown>): Promise<Transaction> {
    let staged: Transaction | undefined;
    const abandon = async (records: Transaction): Promise<void> => {
      staged = records;
      throw ABANDON;
    };
    await this.#transact(work, abandon).catch((error) => error === ABANDON || Promise.reject(error));
    return staged as Transaction;
  }

  asIfCommitted(staged: Transaction): Branch {
    return new OpenBranch({ ...this.#engine, store: stagedStore(this.#engine.store, staged) }, this.#options);
  }

  /**
   * Runs `work`, the steps that it defers and then `last` in a transaction, and commits it. Each write that `work` makes
   * goes through `StagedChanges` to `writeNode`, which stages its records. After a conflict, `transact` calls `attempt`
   * again with a new transaction.
   */
  #transact<T>(work: (changes: Changes) => Promise<T>, last: (records: Transaction) => Promise<void>): Promise<T> {
    const { feature, job } = this.#options;
    const engine = this.#engine;
    const uploads = new Uploads(engine.store, engine.limits);
    const attempt = async (records: Transaction): Promise<T> => {
      if (job) await yieldToRequests(job);
      const commit: CommitState = {
        engine,
        records,
        uploads,
        newAssociations: new NewAssociations(),
        jobIds: [],
        deferredSteps: new Map(),
      };
      const result = await work(new StagedChanges(commit, this, feature ? [feature] : []));
      // A step may defer further steps, which this loop then reaches too.
      for (const [key, step] of commit.deferredSteps) {
        commit.deferredSteps.delete(key);
        await step();
      }
      renewMarksFor(records, this.key);
      records.afterCommit(() => {
        for (const id of commit.jobIds) this.enqueued.add(id);
      });
      await last(records);
      return result;
    };
    // A request's write has priority: background work pauses for it, and the store is told that it is urgent.
    const write = (): Promise<T> => transact(engine.store, attempt, { urgent: !job });
    return (job ? write() : withRequestPriority(write)).finally(() => uploads.removeUnused());
  }
}
