import { type Attachment, checkAttachmentId, noSuchAttachment } from '../../../repository/attachments/attachment.ts';
import { own } from '../../../shared/json.ts';
import { listOf } from '../../../store/list.ts';
import { attachmentReply } from '../../attachment-reply.ts';
import type { BranchRequest, CoreBranchRoute } from '../../branch-route.ts';
import type { Reply } from '../../route.ts';
import { FILE, flag, NODE, OBJECTS, text, UNSORTED_PAGE } from '../../schemas.ts';
import { safeFilename, storeUpload } from './upload.ts';

async function upload(request: BranchRequest): Promise<unknown> {
  const { branch, param, changeset } = request;
  const id = param('attachment');
  checkAttachmentId(id);
  const { _doc } = await branch.get(param('node'));
  let stored: Attachment | undefined;
  return branch.write(async (changes) => {
    // A write runs again after a conflict, but the body can be read only once.
    stored ??= await storeUpload(request, changes, id);
    return changes.attach(_doc, id, stored, { changeset });
  });
}

async function download({ branch, param, query, incoming }: BranchRequest): Promise<Reply> {
  const id = param('attachment');
  const attachment = own(await branch.attachments(param('node')), id) ?? noSuchAttachment(param('node'), id);
  const filename = safeFilename(query.filename ?? attachment.filename ?? '') || id;
  const headers = { 'cache-control': 'private, no-cache', vary: 'accept-language' };
  return attachmentReply({ branch, incoming }, attachment, { filename, isDownload: query.a === 'true', headers });
}

export const attachmentRoutes: CoreBranchRoute[] = [
  {
    method: 'GET',
    path: '/nodes/:node/attachments',
    role: 'reader',
    summary: 'List the attachments of a node',
    operation: 'read',
    query: UNSORTED_PAGE,
    reply: OBJECTS,
    async handle({ branch, param, page }) {
      const attachments = Object.entries(await branch.attachments(param('node')));
      const rows = attachments.map(([attachmentId, attachment]) => ({ attachmentId, ...attachment }));
      return listOf(rows, page());
    },
  },
  {
    method: 'GET',
    path: '/nodes/:node/attachments/:attachment',
    role: 'reader',
    summary: 'Download an attachment',
    operation: 'read',
    query: { a: flag('Has the browser save it'), filename: text('The name to save it under') },
    reply: FILE,
    handle: download,
  },
  {
    method: 'POST',
    path: '/nodes/:node/attachments/:attachment',
    role: 'translator',
    summary: 'Add or replace an attachment, sent as the whole body or as multipart',
    query: { filename: text('The name of the file') },
    body: FILE,
    reply: NODE,
    raw: true,
    handle: upload,
  },
  {
    method: 'DELETE',
    path: '/nodes/:node/attachments/:attachment',
    role: 'translator',
    summary: 'Remove an attachment',
    reply: NODE,
    handle: ({ branch, param, changeset }) =>
      branch.write((changes) => changes.attach(param('node'), param('attachment'), undefined, { changeset })),
  },
];
