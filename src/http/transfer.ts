import { DragomanError } from '../base/errors.ts';
import type { JsonObject } from '../base/json.ts';
import { readBody } from './body.ts';
import { Reply, type RouteRequest } from './route.ts';
import { text } from './schemas.ts';

export const ENCODING_PARAMETER = {
  encoding: text('The encoding of a file that is not Unicode, such as windows-1250'),
};

/** The file that is the body of a `raw` route. */
export function readUpload({ incoming, limits }: RouteRequest): Promise<Buffer> {
  if (!/^multipart\//i.test(incoming.headers['content-type'] ?? ''))
    return readBody(incoming, limits, 'attachmentBytes');
  throw new DragomanError('invalid', 'Send the file itself as the body, not a form: with curl, --data-binary @FILE');
}

/** UTF-8 text that a browser saves. `filename` must be plain ASCII. */
export function download(body: Reply['body'], filename: string, mediaType: string): Reply {
  return new Reply(body, {
    'content-type': `${mediaType}; charset=utf-8`,
    'content-disposition': `attachment; filename="${filename}"`,
  });
}

/** The schema of what an import answers: these counts, and what was refused and assumed. */
export function importReport(...counts: string[]): JsonObject {
  const numbers = Object.fromEntries(counts.map((name) => [name, { type: 'integer' }]));
  return { type: 'object', properties: { ...numbers, refused: { type: 'array' }, assumed: { type: 'array' } } };
}
