import type { Request } from 'express';
import type { Attachment } from '../repository/attachments/attachment.ts';
import { openAttachment } from '../repository/attachments/read.ts';
import type { BranchRequest } from './branch-route.ts';
import { Reply } from './route.ts';

/** Types that a browser can display without running scripts. Any other file is sent as a download. */
const INLINE_MEDIA_TYPES =
  /^(image\/(png|jpeg|gif|webp|avif)|(audio|video)\/(mpeg|mp4|ogg|wav|webm)|text\/plain(; ?charset=[\w-]+)?)$/i;
/** If a browser displays HTML or SVG anyway, this gives it a separate origin and blocks scripts and requests. */
const SANDBOX_POLICY = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:";

type ByteRange = { start: number; end: number };

/**
 * The reply that sends a file, or the one `Range` of it that was asked for, or 304. `headers` are added to each. With
 * `isDownload`, a browser saves even a file that it could display.
 */
export async function attachmentReply(
  { branch, incoming }: Pick<BranchRequest, 'branch' | 'incoming'>,
  attachment: Attachment,
  options: { filename: string; isDownload?: boolean; headers?: Record<string, string> },
): Promise<Reply> {
  const { objectId, length, contentType } = attachment;
  const etag = `"${objectId}"`;
  const caching = { etag, 'accept-ranges': 'bytes', ...options.headers };
  if (incoming.headers['if-none-match']?.includes(etag)) return new Reply('', caching, 304);
  const ranges =
    (incoming.headers['if-range'] ?? etag) === etag && (incoming as Request).range(length, { combine: true });
  if (ranges === -1)
    return new Reply('', { ...caching, 'cache-control': 'no-store', 'content-range': `bytes */${length}` }, 416);
  // A malformed header, or one with several ranges, may be answered with the whole file.
  const range = typeof ranges === 'object' && ranges.type === 'bytes' && ranges.length === 1 ? ranges[0] : undefined;
  const type = !options.isDownload && INLINE_MEDIA_TYPES.test(contentType) ? 'inline' : 'attachment';
  const { create: contentDisposition } = await import('content-disposition');
  const headers = {
    ...caching,
    'content-type': contentType,
    'content-length': String(range ? range.end - range.start + 1 : length),
    ...(range && { 'content-range': `bytes ${range.start}-${range.end}/${length}` }),
    'content-disposition': contentDisposition(options.filename, { type }),
    'content-security-policy': SANDBOX_POLICY,
    'referrer-policy': 'no-referrer',
  };
  if (incoming.method === 'HEAD') return new Reply('', headers, range ? 206 : 200);
  const bytes = await openAttachment(branch, attachment);
  return range ? new Reply(slice(bytes, range), headers, 206) : new Reply(bytes, headers);
}

/** The bytes from `start` to `end`, both included. */
async function* slice(chunks: AsyncIterable<Uint8Array>, { start, end }: ByteRange): AsyncGenerator<Uint8Array> {
  let at = 0;
  for await (const chunk of chunks) {
    if (at + chunk.length > start) yield chunk.subarray(Math.max(start - at, 0), end + 1 - at);
    at += chunk.length;
    if (at > end) return;
  }
}
