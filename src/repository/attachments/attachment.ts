import { DragomanError } from '../../base/errors.ts';
import { own } from '../../shared/json.ts';
import type { Attachment, Attachments } from '../../shared/replies/content.ts';

export type { Attachment, Attachments } from '../../shared/replies/content.ts';

/** The fields of an attachment that the uploader supplies. The server computes the others from the bytes. */
export type FileDetails = Omit<Attachment, 'objectId' | 'length' | 'sha256'>;

type WithAttachments = { _attachments?: Attachments };

export function attachmentOf(node: WithAttachments | undefined, id: string): Attachment | undefined {
  return own(node?._attachments ?? {}, id);
}

/** Adds or replaces an attachment of a node that is being written, or removes it for `undefined`. */
export function setAttachment(node: WithAttachments, id: string, attachment: Attachment | undefined): void {
  checkAttachmentId(id);
  const attachments = { ...node._attachments };
  if (attachment) attachments[id] = attachment;
  else delete attachments[id];
  if (Object.keys(attachments).length > 0) node._attachments = attachments;
  else delete node._attachments;
}

export function checkAttachmentId(id: string): void {
  if (/^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_ .:@-]{0,199}$/u.test(id) && id !== '__proto__') return;
  const rule = 'up to 200 letters, digits, spaces and _ . : @ -';
  throw new DragomanError('invalid', `${JSON.stringify(id)} cannot be an attachment's id; use ${rule}`);
}

export function noSuchAttachment(node: string, id: string): never {
  throw new DragomanError('not-found', `Node ${node} has no attachment "${id}"`);
}
