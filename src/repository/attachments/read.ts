import type { Readable } from 'node:stream';
import { hasRole } from '../../base/actor.ts';
import { DragomanError } from '../../base/errors.ts';
import type { Branch } from '../branch.ts';
import type { Engine } from '../engine.ts';
import { type AttachmentsContext, intercept } from '../interceptor.ts';
import type { ContentNode } from '../node.ts';
import type { Attachment, Attachments } from './attachment.ts';

/** Runs the `attachments` interceptors for a node, then drops the attachments that the caller may not see. */
export async function visibleAttachments(engine: Engine, branch: Branch, node: ContentNode): Promise<Attachments> {
  const { caller } = branch;
  const features = (await branch.dictionary()).featuresOf(node);
  const attachments = { ...node._attachments };
  const context: AttachmentsContext = { operation: 'attachments', node, features, caller, branch, attachments };
  await intercept(engine.interceptors, context, async () => {});
  const isEditor = hasRole(caller.actor, 'editor');
  return Object.fromEntries(Object.entries(context.attachments).filter(([, it]) => isEditor || !it.editorsOnly));
}

/** Streams the bytes of an attachment, whether of a node, of an old version, or fresh from `Changes.storeFile`. */
export async function openAttachment({ store }: Branch, { objectId }: Attachment): Promise<Readable> {
  const bytes = await store.blobs.read(objectId);
  if (bytes) return bytes;
  throw new DragomanError('not-found', `The store has lost the bytes of the file ${objectId}`);
}
