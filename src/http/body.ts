import type { IncomingMessage } from 'node:http';
import { checkJson } from '../base/check-json.ts';
import { DragomanError } from '../base/errors.ts';
import { checkLimit, type Limits } from '../base/limits.ts';
import { pauseIfLarge } from '../base/scheduler.ts';
import { parseJson } from '../base/text.ts';

/** Yields the body in chunks, and throws as soon as it exceeds `limits[limit]`. Compressed bodies are refused. */
export async function* streamBody(
  incoming: IncomingMessage,
  limits: Limits,
  limit: keyof Limits,
): AsyncGenerator<Buffer> {
  const encoding = incoming.headers['content-encoding'] ?? 'identity';
  if (encoding !== 'identity')
    throw new DragomanError('invalid', `Send the body without Content-Encoding "${encoding}"`);
  let length = 0;
  try {
    checkLimit(limits, limit, Number(incoming.headers['content-length'] ?? 0));
    for await (const chunk of incoming.iterator({ destroyOnReturn: false })) {
      length += chunk.length;
      checkLimit(limits, limit, length);
      yield chunk;
    }
  } catch (error) {
    throw error instanceof DragomanError ? error : new DragomanError('invalid', 'The body was cut off');
  } finally {
    // Drain the rest: a client that is blocked on sending would never read the error reply.
    incoming.resume();
  }
}

/** The whole body in memory, within `limits[limit]`. */
export async function readBody(incoming: IncomingMessage, limits: Limits, limit: keyof Limits): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of streamBody(incoming, limits, limit)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/**
 * When Dragoman is mounted in an app whose body parser has already consumed the stream, gives that parser's result.
 * Otherwise undefined.
 */
export function parsedBody(incoming: IncomingMessage & { body?: unknown }): unknown {
  return incoming.readableEnded ? incoming.body : undefined;
}

/**
 * Parses the body as JSON whatever its Content-Type, because `curl -d` and the Cloud CMS driver label JSON as a form.
 * An empty body gives `{}`.
 */
export async function readJsonBody(incoming: IncomingMessage, limits: Limits): Promise<unknown> {
  let body = parsedBody(incoming);
  if (body === undefined) {
    const bytes = await readBody(incoming, limits, 'nodeBytes');
    body = bytes.length === 0 ? {} : parseJson(bytes, 'The body', limits);
    await pauseIfLarge(bytes.length);
  }
  checkJson(body, limits);
  return body;
}
