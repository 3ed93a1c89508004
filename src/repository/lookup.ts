import { DragomanError } from '../base/errors.ts';
import type { Collection } from '../store/store.ts';
import { type ContentNode, defaultQName, isQName } from './node.ts';
import { NODES, QNAMES, recordId } from './records.ts';
import { UNSAVED_ROOT } from './root.ts';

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

export function noSuchNode(id: string): never {
  throw new DragomanError('not-found', `There is no node "${id}"`);
}
