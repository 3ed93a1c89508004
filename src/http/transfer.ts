/** Helpers for routes that import or export a file. */
import { getHeapStatistics } from 'node:v8';
import { DragomanError } from '../base/errors.ts';
import type { JsonObject } from '../shared/json.ts';
import { streamBody } from './body.ts';
import { Reply, type RouteRequest } from './route.ts';
import { text } from './schemas.ts';

export const ENCODING_PARAMETER = {
  encoding: text('The encoding of a file that is not Unicode, such as windows-1250'),
};

/** An imported file is decoded and parsed in memory, which takes several times its size. */
const MAX_UPLOAD_BYTES = Math.floor(getHeapStatistics().heap_size_limit / 8);

/**
 * Reads the body of a `raw` route as one file, within the size limit for an attachment and what the heap can hold.
 * Refuses a multipart form.
 */
export async function readUpload({ incoming, limits }: RouteRequest): Promise<Buffer> {
  if (/^multipart\//i.test(incoming.headers['content-type'] ?? ''))
    throw new DragomanError('invalid', 'Send the file itself as the body, not a form: with curl, --data-binary @FILE');
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of streamBody(incoming, limits, 'attachmentBytes')) {
    length += chunk.length;
    if (length > MAX_UPLOAD_BYTES) {
      const advice = 'split the file, or give Node a larger --max-old-space-size';
      throw new DragomanError('too-large', `This server can import ${MAX_UPLOAD_BYTES} bytes at once; ${advice}`);
    }
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** A reply that makes a browser save UTF-8 text as a file. `filename` is not escaped, so it must be plain ASCII. */
export function download(body: Reply['body'], filename: string, mediaType: string): Reply {
  return new Reply(body, {
    'content-type': `${mediaType}; charset=utf-8`,
    'content-disposition': `attachment; filename="${filename}"`,
  });
}

/** The schema of an import's reply: an integer for each name in `counts`, and the lists `refused` and `assumed`. */
export function importReport(...counts: string[]): JsonObject {
  const numbers = Object.fromEntries(counts.map((name) => [name, { type: 'integer' }]));
  return { type: 'object', properties: { ...numbers, refused: { type: 'array' }, assumed: { type: 'array' } } };
}
