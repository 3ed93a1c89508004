import type { IncomingMessage } from 'node:http';
import { checkJson } from '../base/check-json.ts';
import { DragomanError } from '../base/errors.ts';
import { checkLimit, type Limits } from '../base/limits.ts';
import { parseJson } from '../base/text.ts';
import { pauseIfLarge } from '../base/turns.ts';

/** A request's body as it arrives, refused as soon as it is past a limit. */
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
    // A client that is still sending would not see the refusal.
    incoming.resume();
  }
}

export async function readBody(incoming: IncomingMessage, limits: Limits, limit: keyof Limits): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of streamBody(incoming, limits, limit)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** What a body parser of the app that mounts Dragoman has made of the body, if one came first. */
export function parsedBody(incoming: IncomingMessage & { body?: unknown }): unknown {
  return incoming.readableEnded ? incoming.body : undefined;
}

/** Reads JSON whatever the Content-Type says, as `curl -d` and the Cloud CMS driver label it a form. */
export async function readJsonBody(incoming: IncomingMessage, limits: Limits): Promise<unknown> {
  let body = parsedBody(incoming);
  if (body === undefined) {
    const bytes = await readBody(incoming, limits, 'nodeBytes');
    body = bytes.length === 0 ? {} : parseJson(bytes, 'The body');
    await pauseIfLarge(bytes.length);
  }
  checkJson(body, limits);
  return body;
}
