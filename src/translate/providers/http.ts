import { promisify } from 'node:util';
import { brotliDecompress, unzip } from 'node:zlib';
import type { Dispatcher } from 'undici';
import { type JsonValue, type Path, tryParseJson, valueAt } from '../../shared/json.ts';
import type { Faults } from './faults.ts';
import { dispatcherFor } from './transport.ts';

/** By `Content-Encoding`. Replies are asked for uncompressed, but a gateway may compress them all the same. */
const DECOMPRESSORS = new Map([
  ['gzip', promisify(unzip)],
  ['x-gzip', promisify(unzip)],
  ['deflate', promisify(unzip)],
  ['br', promisify(brotliDecompress)],
]);

interface JsonResponse {
  ok: boolean;
  status: number;
  retryAfter: string | null;
  /** Absent when the reply is not JSON, such as a gateway's error page. */
  body: JsonValue | undefined;
}

/**
 * Sends `URLSearchParams` as a form and any other body as JSON. Throws only when no whole reply arrives, and follows no
 * redirect. It does without `fetch`, whose streams take a millisecond for each request.
 */
export async function post(
  faults: Faults,
  request: { url: string; headers?: Record<string, string>; body: unknown; signal: AbortSignal },
): Promise<JsonResponse> {
  const isForm = request.body instanceof URLSearchParams;
  try {
    const url = new URL(request.url);
    const { statusCode: status, ...reply } = await (await dispatcherFor(url)).request({
      origin: url.origin,
      path: url.pathname + url.search,
      method: 'POST',
      headers: {
        'user-agent': 'dragoman',
        accept: '*/*',
        'accept-encoding': 'identity',
        'content-type': isForm ? 'application/x-www-form-urlencoded' : 'application/json',
        ...request.headers,
      },
      body: isForm ? String(request.body) : JSON.stringify(request.body),
      signal: request.signal,
    });
    const body = tryParseJson(await readText(reply));
    const [retryAfter = null] = [reply.headers['retry-after']].flat();
    return { ok: status < 300, status, retryAfter, body };
  } catch (error) {
    throw faults.unreachable(error);
  }
}

async function readText({ headers, body }: Pick<Dispatcher.ResponseData, 'headers' | 'body'>): Promise<string> {
  const decompress = DECOMPRESSORS.get(String(headers['content-encoding']).toLowerCase());
  if (!decompress) return body.text();
  const bytes = await body.arrayBuffer();
  // An error or a redirect may name an encoding and have no body.
  return bytes.byteLength > 0 ? new TextDecoder().decode(await decompress(bytes)) : '';
}

/** The string at `path`, or undefined when the value there is missing or of another type. */
export function textAt(body: JsonValue | undefined, ...path: Path): string | undefined {
  const value = valueAt(body, path);
  return typeof value === 'string' ? value : undefined;
}

/** Maps the array at path `list` to the string at path `entry` in each element. Empty when there is no such array. */
export function textsAt(body: JsonValue | undefined, list: Path, entry: Path): (string | undefined)[] {
  const entries = valueAt(body, list);
  return Array.isArray(entries) ? entries.map((value) => textAt(value, ...entry)) : [];
}
