import { DragomanError, hasCode } from '../../../base/errors.ts';
import { limitError } from '../../../base/limits.ts';
import type { Attachment, FileDetails } from '../../../repository/attachments/attachment.ts';
import type { Changes } from '../../../repository/branch.ts';
import { streamBody } from '../../body.ts';
import type { RouteRequest } from '../../route.ts';
import { isMultipart, readParts } from './multipart.ts';

/** Room for the boundaries, headers and text fields around a file. */
const FRAMING_BYTES = 64 * 1024;
const MAX_FILENAME_LENGTH = 255;
const MEDIA_TYPE = /^[\w.+-]{1,127}\/[\w.+-]{1,127}(;[ -~]{0,200})?$/;
/** The Content-Type that `curl --data-binary` sends by default. It says nothing about the file. */
const CURL_DEFAULT_TYPE = 'application/x-www-form-urlencoded';

/** Stores the file of a request: its whole body, or the one part that has a file name or is named `id`. */
export async function storeUpload(request: RouteRequest, changes: Changes, id: string): Promise<Attachment> {
  const { incoming, limits, query } = request;
  if (incoming.readableDidRead) {
    throw new DragomanError('invalid', 'A body parser has already read this upload; mount Dragoman ahead of it');
  }
  if (!isMultipart(incoming)) {
    const details = fileDetails(incoming.headers['content-type'], query.filename);
    return changes.storeFile(streamBody(incoming, limits, 'attachmentBytes'), details);
  }
  let stored: Attachment | undefined;
  for await (const part of readParts(incoming, streamMultipartBody(request))) {
    if (part.filename === undefined && part.name !== id) continue;
    if (stored) throw new DragomanError('invalid', 'Send one file for each attachment');
    stored = await changes.storeFile(part.bytes, fileDetails(part.contentType, query.filename ?? part.filename));
  }
  if (stored) return stored;
  throw new DragomanError('invalid', `The multipart body has no file; give its part a filename, or name it "${id}"`);
}

/** Streams the body with extra room for the multipart framing. Its error still quotes the real limit. */
async function* streamMultipartBody({ incoming, limits }: RouteRequest): AsyncGenerator<Buffer> {
  try {
    yield* streamBody(
      incoming,
      { ...limits, attachmentBytes: limits.attachmentBytes + FRAMING_BYTES },
      'attachmentBytes',
    );
  } catch (error) {
    throw hasCode(error, 'too-large') ? limitError(limits, 'attachmentBytes') : error;
  }
}

function fileDetails(contentType = CURL_DEFAULT_TYPE, filename = ''): FileDetails {
  const isLabelled = contentType !== CURL_DEFAULT_TYPE && MEDIA_TYPE.test(contentType);
  const name = safeFilename(filename);
  return { contentType: isLabelled ? contentType : 'application/octet-stream', ...(name && { filename: name }) };
}

/** Strips folders, control characters, and bidirectional controls (which can disguise an extension) from a name. */
export function safeFilename(given: string): string {
  const name = given.slice(Math.max(given.lastIndexOf('/'), given.lastIndexOf('\\')) + 1);
  return name
    .replace(/[\p{Cc}\p{Bidi_Control}]/gu, '')
    .trim()
    .slice(-MAX_FILENAME_LENGTH)
    .toWellFormed();
}
