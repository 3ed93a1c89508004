/** How content is stored: the collections, the ids of their records, and how a node is found in them. */
import type { Collection } from '../store/store.ts';
import { type ContentNode, defaultQName, isQName, UNSAVED_ROOT } from './node.ts';

/** `approved` is the copy that is kept of a node as it was last approved. */
type NodeKind = 'node' | 'association' | 'approved';

export type NodeRecord = {
  /** `{repository}/{branch}` */
  branch: string;
  kind: NodeKind;
  node: ContentNode;
  /** Indexed marks that features keep beside a node, for their query scopes. */
  labels: string[];
  /** The words that it is found by, and one digit for each that says how much it counts. */
  words?: string[];
  weights?: string;
  source?: string;
  target?: string;
};

type VersionRecord = { of: string; number: number; node: ContentNode };

export const NODES: Collection<NodeRecord> = {
  name: 'nodes',
  indexes: [
    ['branch', 'kind'],
    ['branch', 'kind', 'node._type'],
    ['branch', 'kind', 'node._system.modified_on.ms'],
    ['branch', 'source'],
    ['branch', 'target'],
  ],
  lookups: ['labels'],
  words: ['words'],
};

export const VERSIONS: Collection<VersionRecord> = { name: 'versions', indexes: [['of', 'number']] };

/** Keeps chosen QNames unique in a branch. */
export const QNAMES: Collection<{ node: string }> = { name: 'qnames' };

/** Rewritten by each new association of a node, so that deleting the node meanwhile cannot leave one dangling. */
export const ASSOCIATED: Collection<Record<string, never>> = { name: 'associated' };

/** By the id of an owned node. */
export const OWNERS: Collection<{ owner: string; type: string }> = { name: 'owners' };

/** One record a branch, rewritten with every change to its definitions. */
export const DICTIONARIES: Collection<{ version: string }> = { name: 'dictionaries' };

export function recordId(branch: string, id: string): string {
  return `${branch}/${id}`;
}

export function approvedId(branch: string, id: string): string {
  return `approved:${recordId(branch, id)}`;
}

export function versionId(branch: string, id: string, changeset: string): string {
  return `${recordId(branch, id)}/${changeset}`;
}

/** The store as it is, or as a transaction has left it. */
export type RecordReader = { get<T>(collection: Collection<T>, id: string): Promise<T | undefined> };

export async function findNode(
  reader: RecordReader,
  branch: string,
  idOrQName: string,
): Promise<ContentNode | undefined> {
  let id: string | undefined = idOrQName === UNSAVED_ROOT._qname ? UNSAVED_ROOT._doc : idOrQName;
  if (id.startsWith(defaultQName(''))) id = id.slice(defaultQName('').length);
  else if (isQName(id)) id = (await reader.get(QNAMES, recordId(branch, id)))?.node;
  if (id === undefined) return undefined;
  return (await reader.get(NODES, recordId(branch, id)))?.node ?? (id === UNSAVED_ROOT._doc ? UNSAVED_ROOT : undefined);
}
