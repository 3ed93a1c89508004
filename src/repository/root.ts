import { SYSTEM } from '../base/actor.ts';
import { DragomanError } from '../base/errors.ts';
import type { ContentNode, NodeDraft } from './node.ts';

const EPOCH = { ms: 0, timestamp: new Date(0).toISOString() };

/** Every branch has this node. It is stored, and so a row of queries, only once it is changed or associated. */
export const UNSAVED_ROOT: ContentNode = {
  _doc: 'root',
  _type: 'n:root',
  _qname: 'r:root',
  _features: {},
  _system: {
    changeset: '0:root',
    created_on: EPOCH,
    created_by: SYSTEM.name,
    modified_on: EPOCH,
    modified_by: SYSTEM.name,
  },
};

/** Keeps the root node in being, and the only one with its type and QName. */
export function protectRoot(operation: string, node: NodeDraft): void {
  const { _doc, _type, _qname } = UNSAVED_ROOT;
  if (node._doc !== _doc) {
    if (node._type !== _type && node._qname !== _qname) return;
    throw new DragomanError('invalid', `Only the root node can have the type ${_type} or the QName ${_qname}`);
  }
  if (operation === 'delete' || node._type !== _type || node._qname !== _qname) {
    throw new DragomanError('invalid', 'The root node cannot be deleted, nor be given another type or QName');
  }
}
