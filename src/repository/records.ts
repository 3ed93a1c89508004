/** How content is stored: the collections, the ids of their records, and how a node is found in them. */
import type { Collection } from '../store/store.ts';
import type { RecordReader } from '../store/transaction.ts';
import type { Chain } from './history/version-record.ts';
import { type ContentNode, defaultQName, isQName, UNSAVED_ROOT } from './node.ts';

/**
 * An `approved` record is the copy of a node that was kept when it was last approved. A `published` record is the copy
 * that readers get of a node that is withheld from them.
 */
type NodeKind = 'node' | 'association' | 'approved' | 'published';

export type NodeRecord = {
  /** `{repository}/{branch}` */
  branch: string;
  kind: NodeKind;
  node: ContentNode;
  /** Indexed strings that features set with `Changes.label`, for queries to filter on. */
  labels: string[];
  /** The node's distinct search words. `weights` has one base-36 digit for each, its relevance in this node. */
  words?: string[];
  weights?: string;
  /** For an association, the `_doc`s of its ends, repeated here to be indexed. */
  source?: string;
  target?: string;
  /** Set if the newest version is a delta. The next one is made from `node`, so only a save may change its content. */
  chain?: Chain;
};

export const NODES: Collection<NodeRecord> = {
  name: 'nodes',
  indexes: [
    ['branch', 'kind'],
    ['branch', 'kind', 'node._type'],
    ['branch', 'kind', 'node._system.modified_on.ms'],
    ['branch', 'source'],
    ['branch', 'target'],
  ],
  // Only published copies have the time, which sites sort by.
  lookups: ['labels', 'node._system.published.on.timestamp'],
  words: ['words'],
};

/** Maps each QName that a user chose to its node's `_doc`, which also keeps it unique in the branch. */
export const QNAMES: Collection<{ node: string }> = { name: 'qnames' };

/** Marks the nodes that have had an association, by record id. See `associations/marks.ts`. Older marks have no `count`. */
export const ASSOCIATED: Collection<{ count?: number }> = { name: 'associated' };

/** The owner of each owned node and the type of the owning association, by the owned node's record id. */
export const OWNERS: Collection<{ owner: string; type: string }> = { name: 'owners' };

/** One record for each branch. Its `version` changes with the branch's definitions, which invalidates cached ones. */
export const DICTIONARIES: Collection<{ version: string }> = { name: 'dictionaries' };

/** The id of a record that belongs to a branch: `{repository}/{branch}/{id}`. */
export function recordId(branch: string, id: string): string {
  return `${branch}/${id}`;
}

export function approvedId(branch: string, id: string): string {
  return `approved:${recordId(branch, id)}`;
}

export const PUBLISHED_SUFFIX = '/published';

/** Sorts next to the node's own record, so that a list in order of id need not pass over all drafts first. */
export function publishedId(branch: string, id: string): string {
  return recordId(branch, id) + PUBLISHED_SUFFIX;
}

export function versionId(branch: string, id: string, changeset: string): string {
  return `${recordId(branch, id)}/${changeset}`;
}

/** Finds a node by `_doc`, by a chosen QName, or by its default QName `o:{_doc}`. */
export async function findNode(
  reader: RecordReader,
  branch: string,
  idOrQName: string,
): Promise<ContentNode | undefined> {
  let id: string | undefined = idOrQName === UNSAVED_ROOT._qname ? UNSAVED_ROOT._doc : idOrQName;
  if (id.startsWith(defaultQName(''))) id = id.slice(defaultQName('').length);
  else if (isQName(id)) id = (await reader.get(QNAMES, recordId(branch, id)))?.node;
  if (id === undefined || id.endsWith(PUBLISHED_SUFFIX)) return undefined;
  return (await reader.get(NODES, recordId(branch, id)))?.node ?? (id === UNSAVED_ROOT._doc ? UNSAVED_ROOT : undefined);
}
