import { DragomanError, hasCode } from '../../../base/errors.ts';
import { pastLimit } from '../../../base/limits.ts';
import type { Attachment, FileDetails } from '../../../repository/attachments/attachment.ts';
import type { Changes } from '../../../repository/branch.ts';
import { streamBody } from '../../body.ts';
import type { RouteRequest } from '../../route.ts';
import { isMultipart, readParts } from './multipart.ts';

/** Room for the boundaries, headers and text fields around a file. */
const FRAMING_BYTES = 64 * 1024;
const MOST_NAME_CHARACTERS = 255;
const MEDIA_TYPE = /^[\w.+-]{1,127}\/[\w.+-]{1,127}(;[ -~]{0,200})?$/;
/** What `curl --data-binary` calls a body unless it is told otherwise. */
const UNLABELLED = 'application/x-www-form-urlencoded';

/** Stores the file of a request: its whole body, or the one part that has a file name or is named `id`. */
export async function storeUpload(request: RouteRequest, changes: Changes, id: string): Promise<Attachment> {
  const { incoming, limits, query } = request;
  if (incoming.readableDidRead) {
    throw new DragomanError('invalid', 'A body parser has already read this upload; mount Dragoman ahead of it');
  }
  if (!isMultipart(incoming)) {
    const details = detailsOf(incoming.headers['content-type'], query.filename);
    return changes.storeFile(streamBody(incoming, limits, 'attachmentBytes'), details);
  }
  let stored: Attachment | undefined;
  for await (const part of readParts(incoming, framedBody(request))) {
    if (part.filename === undefined && part.name !== id) continue;
    if (stored) throw new DragomanError('invalid', 'Send one file for each attachment');
    stored = await changes.storeFile(part.bytes, detailsOf(part.contentType, query.filename ?? part.filename));
  }
  if (stored) return stored;
  throw new DragomanError('invalid', `The multipart body has no file; give its part a filename, or name it "${id}"`);
}

async function* framedBody({ incoming, limits }: RouteRequest): AsyncGenerator<Buffer> {
  try {
    yield* streamBody(
      incoming,
      { ...limits, attachmentBytes: limits.attachmentBytes + FRAMING_BYTES },
      'attachmentBytes',
    );
  } catch (error) {
    throw hasCode(error, 'too-large') ? pastLimit(limits, 'attachmentBytes') : error;
  }
}

function detailsOf(contentType = UNLABELLED, filename = ''): FileDetails {
  const isLabelled = contentType !== UNLABELLED && MEDIA_TYPE.test(contentType);
  const name = safeFilename(filename);
  return { contentType: isLabelled ? contentType : 'application/octet-stream', ...(name && { filename: name }) };
}

/** A name with no folder, no control character, and no change of writing direction that could hide its extension. */
export function safeFilename(given: string): string {
  const name = given.slice(Math.max(given.lastIndexOf('/'), given.lastIndexOf('\\')) + 1);
  return name
    .replace(/[\p{Cc}\p{Bidi_Control}]/gu, '')
    .trim()
    .slice(-MOST_NAME_CHARACTERS)
    .toWellFormed();
}
