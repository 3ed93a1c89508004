import { requireRole } from '../base/actor.ts';
import { DragomanError } from '../base/errors.ts';
import { idBeside } from '../base/ids.ts';
import { checkChangeset, checkReplaces } from '../base/system.ts';
import type { JobRequest } from '../jobs/job.ts';
import type { JsonObject } from '../shared/json.ts';
import type { Transaction } from '../store/transaction.ts';
import { ENDS } from './associations/find.ts';
import {
  type Attachment,
  attachmentOf,
  type FileDetails,
  noSuchAttachment,
  setAttachment,
} from './attachments/attachment.ts';
import type { Branch, Changes, Precondition } from './branch.ts';
import type { Dictionary } from './definitions/dictionary.ts';
import type { CommitState, Engine } from './engine.ts';
import { type AnnounceContext, intercept, viewFor } from './interceptor.ts';
import { type Association, type ContentNode, type NodeDraft, noSuchNode, toDraft, withContent } from './node.ts';
import { renewMark, stagePublished, stageUnpublished, stageWithholding } from './reader-copies.ts';
import { approvedId, findNode, NODES, type NodeRecord, publishedId, recordId } from './records.ts';
import { indexWords } from './search/index-words.ts';
import { Deletion, leaveTrash } from './trash/deletion.ts';
import { versionBefore } from './versions.ts';
import { type WriteRequest, writeNode } from './write.ts';

/** How deep writes may trigger further writes through interceptors, before that is refused as an endless loop. */
const MAX_NESTING = 24;

/** What writes are a part of: the deletion of the node `parent`, or the undoing of a deletion. */
type Scope = { deletion?: Deletion; parent?: string; isUndo?: boolean };

type Edit = Pick<WriteRequest, 'allowsOldProblems'> & { body?: JsonObject; change?: (node: NodeDraft) => void };

/**
 * Implements `Changes`, where the methods are documented. Each method that writes a node builds a draft of it and
 * passes that to `writeNode`.
 */
export class StagedChanges implements Changes {
  readonly branch: Branch;
  readonly records: Transaction;
  readonly #engine: Engine;
  readonly #commit: CommitState;
  /** The features whose interceptors led to these writes, outermost first. Empty for the caller's own writes. */
  readonly #featureChain: readonly string[];
  readonly #scope: Scope;

  constructor(commit: CommitState, branch: Branch, featureChain: readonly string[], scope: Scope = {}) {
    this.#scope = scope;
    this.#commit = commit;
    this.#engine = commit.engine;
    this.branch = branch;
    this.records = commit.records;
    this.#featureChain = featureChain;
  }

  get by(): string | undefined {
    return this.#featureChain.at(-1);
  }

  get isUndo(): boolean {
    return this.#scope.isUndo ?? false;
  }

  undoing(): Changes {
    return this.#within({ isUndo: true });
  }

  as(feature: string, { isNested = true } = {}): Changes {
    return new StagedChanges(
      this.#commit,
      this.branch,
      [...(isNested ? this.#featureChain : []), feature],
      this.#scope,
    );
  }

  dictionary(): Promise<Dictionary> {
    return this.#engine.dictionaries.of(this.branch.key, this.records);
  }

  async find(id: string): Promise<ContentNode | undefined> {
    return findNode(this.records, this.branch.key, id);
  }

  async get(id: string): Promise<ContentNode> {
    return (await this.find(id)) ?? noSuchNode(id);
  }

  async create(body: JsonObject, { beside }: { beside?: string } = {}): Promise<ContentNode> {
    const hasEnds = typeof body?.source === 'string' && typeof body.target === 'string';
    const isAssociation = hasEnds && (await this.dictionary()).get(String(body._type))?._type === 'd:association';
    return this.#create(body, isAssociation, beside === undefined ? undefined : await this.#freeIdBeside(beside));
  }

  async associate(source: string, target: string, body: JsonObject = {}): Promise<Association> {
    return (await this.#create({ _type: 'a:linked', ...body, source, target }, true)) as Association;
  }

  async update(id: string, body: JsonObject, expected?: Precondition): Promise<ContentNode> {
    checkReplaces(await this.get(id), body);
    return this.#writeExisting('update', id, expected, { body });
  }

  storeFile(source: Uint8Array | AsyncIterable<Uint8Array>, details: FileDetails): Promise<Attachment> {
    return this.#commit.uploads.add(source, details);
  }

  async attach(
    id: string,
    name: string,
    attachment: Attachment | undefined,
    expected?: Precondition,
  ): Promise<ContentNode> {
    const change = (node: NodeDraft): void => {
      const current = attachmentOf(node, name);
      if (!current && !attachment) noSuchAttachment(id, name);
      if (current?.editorsOnly && !this.by) requireRole(this.branch.caller.actor, 'editor');
      setAttachment(node, name, attachment);
    };
    return this.#writeExisting('update', id, expected, { change, allowsOldProblems: true });
  }

  async touch(id: string, expected?: Precondition): Promise<ContentNode> {
    return this.#writeExisting('touch', id, expected);
  }

  async approve(id: string, expected?: Precondition): Promise<ContentNode> {
    return this.#writeExisting('approve', id, expected);
  }

  async delete(id: string, expected?: Precondition): Promise<void> {
    const node = await this.get(id);
    // An association that is deleted on its own, as in a move, is not kept in the trash.
    const deletion = this.#scope.deletion ?? (node._is_association ? undefined : new Deletion(node));
    deletion?.add(this, node, this.#scope.parent);
    await this.#within({ deletion, parent: node._doc }).#writeExisting('delete', id, expected);
    if (!this.#scope.deletion) deletion?.finish(this);
  }

  async restore(id: string, changeset: string, expected?: Precondition): Promise<ContentNode> {
    const current = await this.find(id);
    const version = await this.branch.version(current?._doc ?? id, changeset);
    const node = toDraft(version, version, this.#engine.limits);
    const last = current ?? (await versionBefore(this.branch, node._doc)) ?? version;
    checkChangeset(last._system, expected?.changeset);
    const { approved: _, ...lastSystemFields } = last._system;
    if (!current) await leaveTrash(this, node._doc);
    await this.#writeNode({ operation: current ? 'update' : 'create', node, before: current, lastSystemFields });
    return this.get(node._doc);
  }

  async associations(id: string, ends = ENDS): Promise<Association[]> {
    const $or = ends.map((end) => ({ branch: this.branch.key, [end]: id }));
    const stored = ends.length > 0 ? await this.#engine.store.query(NODES, { filter: { $or } }) : [];
    const ids = new Set(
      ends.flatMap((end) => [
        ...stored.flatMap(({ data }) => (data[end] === id ? data.node._doc : [])),
        // The store's query cannot see the associations that this commit has only staged.
        ...this.#commit.newAssociations.at(end, id),
      ]),
    );
    const found = await Promise.all([...ids].map((it) => this.find(it)));
    return found.filter((it) => it !== undefined) as Association[];
  }

  beforeCommit(key: string, step: () => Promise<void>): void {
    this.#commit.deferredSteps.set(key, step);
  }

  async findApproved(id: string): Promise<ContentNode | undefined> {
    return (await this.records.get(NODES, approvedId(this.branch.key, id)))?.node;
  }

  amendApproved(id: string, content: JsonObject, _type: string): Promise<void> {
    return this.#amendRecord(approvedId(this.branch.key, id), async (record) => {
      const node = { ...withContent(record.node, content), _type };
      return { ...record, node, ...(await indexWords(node)) };
    });
  }

  withhold(id: string, isWithheld: boolean): Promise<void> {
    return stageWithholding(this.records, this.branch.key, id, isWithheld);
  }

  async findPublished(id: string): Promise<ContentNode | undefined> {
    return (await this.records.get(NODES, publishedId(this.branch.key, id)))?.node;
  }

  putPublished(copy: ContentNode): Promise<void> {
    return stagePublished(this.records, this.branch.key, copy);
  }

  deletePublished(id: string): Promise<void> {
    return stageUnpublished(this.records, this.branch.key, id);
  }

  renewReaderRevision(): void {
    renewMark(this.records, this.branch.key, 'published');
  }

  label(id: string, prefix: string, labels: string[], { approved = false, published = false } = {}): Promise<void> {
    const idOfRecord = published ? publishedId : approved ? approvedId : recordId;
    return this.#amendRecord(idOfRecord(this.branch.key, id), (record) => {
      const next = [...record.labels.filter((it) => !it.startsWith(prefix)), ...labels.map((it) => prefix + it)].sort();
      return String(next) === String(record.labels) ? record : { ...record, labels: next };
    });
  }

  enqueue({ key, payload = {}, ...job }: Omit<JobRequest, 'payload'> & { payload?: JsonObject }): string {
    const { branch } = this;
    const request = { ...job, key: recordId(branch.key, key), payload: { ...payload, branch: branch.key } };
    const id = this.#engine.jobs.enqueue(this.records, request);
    this.#commit.jobIds.push(id);
    return id;
  }

  async announce(node: ContentNode, event: string, detail: JsonObject): Promise<void> {
    const features = (await this.dictionary()).featuresOf(node);
    const { caller } = this.branch;
    const context: AnnounceContext = { operation: 'announce', node, event, detail, features, caller, changes: this };
    await intercept(
      this.#engine.interceptors,
      context,
      async () => {},
      (feature) => viewFor(context, feature),
    );
  }

  #within(scope: Scope): StagedChanges {
    return new StagedChanges(this.#commit, this.branch, this.#featureChain, scope);
  }

  async #create(body: JsonObject, isAssociation: boolean, id?: string): Promise<ContentNode> {
    const node = toDraft(body, undefined, this.#engine.limits, id);
    this.records.assumeAbsent(NODES, recordId(this.branch.key, node._doc));
    if (isAssociation) node._is_association = true;
    await this.#writeNode({ operation: 'create', node, before: undefined });
    return this.get(node._doc);
  }

  /** An unused `_doc` that sorts next to `neighbour`. */
  async #freeIdBeside(neighbour: string): Promise<string> {
    const id = idBeside(neighbour);
    this.records.assumeAbsent(NODES, recordId(this.branch.key, id));
    return (await this.find(id)) ? this.#freeIdBeside(neighbour) : id;
  }

  /**
   * Writes a node that exists, once its precondition holds. The draft is made from `body`, or else from the stored
   * node, and `change` may edit it. Returns the node as staged, or as it was for a delete.
   */
  async #writeExisting(
    operation: 'update' | 'touch' | 'approve' | 'delete',
    id: string,
    expected?: Precondition,
    { body, change, allowsOldProblems }: Edit = {},
  ): Promise<ContentNode> {
    const before = await this.get(id);
    checkChangeset(before._system, expected?.changeset);
    const node = toDraft(body ?? before, before, this.#engine.limits);
    change?.(node);
    await this.#writeNode({ operation, before, node, allowsOldProblems });
    return operation === 'delete' ? before : this.get(before._doc);
  }

  #writeNode(request: WriteRequest): Promise<void> {
    if (this.#featureChain.length <= MAX_NESTING) return writeNode(this.#commit, this, request);
    const features = [...new Set(this.#featureChain)].join(', ');
    throw new DragomanError('invalid', `Writes keep causing each other, through ${features}`);
  }

  /** Edits a stored record directly: no interceptor runs, and no version is added. A missing record is ignored. */
  async #amendRecord(id: string, change: (record: NodeRecord) => NodeRecord | Promise<NodeRecord>): Promise<void> {
    const record = await this.records.get(NODES, id);
    const changed = record && (await change(record));
    if (changed && changed !== record) this.records.put(NODES, id, changed);
  }
}
