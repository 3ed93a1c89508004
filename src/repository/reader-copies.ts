/**
 * What readers get in place of a draft. A feature can withhold a node from readers and keep a published copy of it.
 * The copy is a record beside the node's own, as an approved copy is, with its own labels and search words, so the
 * store filters, sorts and counts it like any node.
 */
import { randomInt } from 'node:crypto';
import { idOf, newId } from '../base/ids.ts';
import type { Collection, Filter, Store } from '../store/store.ts';
import type { Transaction } from '../store/transaction.ts';
import type { Branch, ReaderScope } from './branch.ts';
import { type ContentNode, UNSAVED_ROOT } from './node.ts';
import { approvedId, NODES, type NodeRecord, PUBLISHED_SUFFIX, publishedId, recordId } from './records.ts';
import { indexWords } from './search/index-words.ts';

/** The label of a withheld node and of its approved copy. */
export const WITHHELD = 'withheld';

/** A query condition that leaves withheld nodes out. */
export const NOT_WITHHELD: Filter = { labels: { $ne: WITHHELD } };

/** Has a record for each branch in which a node was ever withheld. Other branches' readers skip all checks. */
export const WITHHOLDING: Collection<Record<string, never>> = { name: 'withholding' };

/**
 * Random values, one of which is replaced by each commit that changes what readers get. Together they give
 * `Branch.readerRevision`, from which ETags are made.
 */
export const READER_MARKS: Collection<{ mark: string }> = { name: 'reader-marks' };

/** Commits write one of several marks, so that in a shared database they seldom wait for each other. */
const MARKS_PER_SCOPE = 8;
/** The mark that this process wrote last. It cycles through them from a random start. */
const lastMarks = { published: randomInt(MARKS_PER_SCOPE), all: randomInt(MARKS_PER_SCOPE) };

export function isWithheld(record: NodeRecord | undefined): boolean {
  return record?.labels.includes(WITHHELD) ?? false;
}

/** Implements `Changes.withhold`. */
export async function stageWithholding(
  records: Transaction,
  branch: string,
  id: string,
  withheld: boolean,
): Promise<void> {
  const record = await records.get(NODES, recordId(branch, id));
  if (!record || isWithheld(record) === withheld) return;
  for (const key of [recordId(branch, id), ...(record.node._system.approved ? [approvedId(branch, id)] : [])]) {
    const stored = await records.get(NODES, key);
    const labels = stored?.labels.filter((label) => label !== WITHHELD) ?? [];
    if (stored) records.put(NODES, key, { ...stored, labels: withheld ? [...labels, WITHHELD].sort() : labels });
  }
  if (!withheld) await stageUnpublished(records, branch, id);
  else if (!(await records.get(WITHHOLDING, branch))) records.put(WITHHOLDING, branch, {});
  renewMark(records, branch, 'all');
}

/** Implements `Changes.deletePublished`. */
export async function stageUnpublished(records: Transaction, branch: string, id: string): Promise<void> {
  if (await records.get(NODES, publishedId(branch, id))) records.delete(NODES, publishedId(branch, id));
}

/** Implements `Changes.putPublished`. */
export async function stagePublished(records: Transaction, branch: string, node: ContentNode): Promise<void> {
  const labels = (await records.get(NODES, publishedId(branch, node._doc)))?.labels ?? [];
  const record: NodeRecord = { branch, kind: 'published', node, labels, ...(await indexWords(node)) };
  records.put(NODES, publishedId(branch, node._doc), record);
}

/** The nodes with these `_doc`s as readers get them, in two reads of the store. */
export async function findForReaders({ store, key }: Branch, ids: readonly string[]): Promise<ContentNode[]> {
  const published = await store.getMany(
    NODES,
    ids.map((id) => publishedId(key, id)),
  );
  const others = ids.filter((_, at) => !published[at]).map((id) => recordId(key, id));
  const live = others.length > 0 ? await store.getMany(NODES, others) : [];
  return [...published, ...live].flatMap((record) => (record && !isWithheld(record.data) ? [record.data.node] : []));
}

/** Those of the associations that readers get: they are not withheld, and readers get both their ends. */
export async function associationsForReaders(branch: Branch, associations: NodeRecord[]): Promise<NodeRecord[]> {
  const endsOf = ({ source = '', target = '' }: NodeRecord): string[] => [source, target];
  const found = await findForReaders(branch, [...new Set(associations.flatMap(endsOf))]);
  const visible = new Set([UNSAVED_ROOT._doc, ...found.map(({ _doc }) => _doc)]);
  return associations.filter((record) => !isWithheld(record) && endsOf(record).every((id) => visible.has(id)));
}

/** Renews the marks of the scopes in which the staged writes change what readers get. */
export function renewMarksFor(records: Transaction, branch: string): void {
  const scopes = new Set<ReaderScope>();
  for (const [id, record] of records.written(NODES)) {
    if (id.endsWith(PUBLISHED_SUFFIX)) scopes.add('published');
    else if (record?.kind !== 'association' && !isWithheld(record)) scopes.add('all');
  }
  for (const scope of scopes) renewMark(records, branch, scope);
}

/** The write has no precondition, so it never makes a commit conflict. */
export function renewMark(records: Transaction, branch: string, scope: ReaderScope): void {
  const ids = markIds(branch, scope);
  const written = records.written(READER_MARKS);
  if (ids.some((id) => written.has(id))) return;
  records.put(READER_MARKS, ids[++lastMarks[scope] % ids.length] as string, { mark: newId() });
}

/** Implements `Branch.readerRevision`. */
export async function readRevision(store: Pick<Store, 'getMany'>, branch: string, scope: ReaderScope): Promise<string> {
  const ids = [...markIds(branch, 'published'), ...(scope === 'all' ? markIds(branch, 'all') : [])];
  return idOf((await store.getMany(READER_MARKS, ids)).map((record) => record?.data.mark ?? ''));
}

function markIds(branch: string, scope: ReaderScope): string[] {
  return Array.from({ length: MARKS_PER_SCOPE }, (_, at) => `${branch}/${scope}/${at}`);
}
