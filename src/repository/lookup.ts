import { DragomanError } from '../base/errors.ts';
import type { Collection } from '../store/store.ts';
import { defaultQName, isQName } from './node.ts';
import { NODES, type NodeRecord, QNAMES, recordId } from './records.ts';

/** The store as it is, or as a transaction has left it. */
export type RecordReader = { get<T>(collection: Collection<T>, id: string): Promise<T | undefined> };

export async function findRecord(
  reader: RecordReader,
  branch: string,
  idOrQName: string,
): Promise<NodeRecord | undefined> {
  let id: string | undefined = idOrQName;
  if (id.startsWith(defaultQName(''))) id = id.slice(defaultQName('').length);
  else if (isQName(id)) id = (await reader.get(QNAMES, recordId(branch, id)))?.node;
  return id === undefined ? undefined : reader.get(NODES, recordId(branch, id));
}

export function noSuchNode(id: string): never {
  throw new DragomanError('not-found', `There is no node "${id}"`);
}
