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
  } else if (typeof body === 'string' || body instanceof Uint8Array) {
    body = body.length === 0 ? {} : parseJson(Buffer.from(body), 'The body', limits);
  } else if (/x-www-form-urlencoded/i.test(incoming.headers['content-type'] ?? '')) body = unlessMangled(body);
  checkJson(body, limits);
  return body;
}

/**
 * Refuses JSON that an app's parser has read as a form. It cannot be put together again, because the parser has turned
 * each `+` into a space, decoded each `%20` and dropped brackets.
 */
function unlessMangled(form: unknown): unknown {
  const keys = Object.keys(form ?? {});
  if (keys.length === 1 && keys[0] === '{}') return {};
  if (!keys.some((key) => /^\s*[{["]|^0$/.test(key))) return form;
  const remedy = 'send it with "Content-Type: application/json", or mount Dragoman before express.urlencoded()';
  throw new DragomanError('invalid', `The body is JSON, but the app has parsed it as a form; ${remedy}`);
}
