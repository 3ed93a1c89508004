import { on } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { DragomanError, messageOf } from '../../../base/errors.ts';

type MultipartPart = { name: string; filename?: string; contentType: string; bytes: AsyncIterable<Uint8Array> };

export function isMultipart({ headers }: IncomingMessage): boolean {
  return /^multipart\/form-data\b/i.test(headers['content-type'] ?? '');
}

/** The parts of a multipart body as they arrive. A part's bytes can be read only until the next part is asked for. */
export async function* readParts(
  { headers }: IncomingMessage,
  body: AsyncIterable<Buffer>,
): AsyncGenerator<MultipartPart> {
  const { Busboy } = await import('@fastify/busboy');
  const source = Readable.from(body, { objectMode: false });
  let parserError: unknown;
  const toClientError = (error: unknown): unknown =>
    parserError instanceof DragomanError
      ? parserError
      : new DragomanError('invalid', `The multipart body cannot be read: ${messageOf(parserError ?? error)}`);
  async function* bytesOf(stream: Readable): AsyncGenerator<Uint8Array> {
    try {
      yield* stream;
    } catch (error) {
      throw toClientError(error);
    }
  }
  try {
    const parser = new Busboy({ headers: { 'content-type': headers['content-type'] ?? '' }, isPartAFile: () => true });
    const unread = new Set<Readable>();
    parser.on('file', (_name, stream) => {
      unread.add(stream.on('error', () => {}).on('end', () => unread.delete(stream)));
    });
    // Destroy the open parts on an error, or whoever is reading one would wait forever.
    parser.on('error', (error) => {
      parserError ??= error;
      for (const stream of unread) stream.destroy();
    });
    source.on('error', (error) => parser.emit('error', error)).pipe(parser);
    for await (const [name, stream, filename, , contentType] of on(parser, 'file', { close: ['finish'] })) {
      yield { name, filename, contentType, bytes: bytesOf(stream) };
      stream.resume();
    }
  } catch (error) {
    throw toClientError(error);
  } finally {
    source.destroy();
  }
}
